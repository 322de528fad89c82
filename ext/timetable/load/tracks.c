/* Gives a track to each run whose row names none. Coupled runs take the same. Where several tracks
 * lead its way, runs pick in the order of their departures: the track on which the least time is
 * lacking, and of those the one that was used last (best fit). */
#include "base/sort.h"
#include "timetable/load/loader.h"
#include "timetable/vehicles.h"

enum { TICKS_PER_LOOK = 10 };

typedef struct {
    Timetable *timetable;
    Context *context;
    const LineSection *section;
    List closures;
    Keyed *runs; /* of the section, by departure */
    uint32_t count;
    uint32_t latest[MAX_SECTION_TRACKS + 1];     /* by track: the run so far that arrives last */
    uint32_t last[MAX_SECTION_TRACKS + 1];       /* by track: the run so far that leaves last */
    uint32_t next_named[MAX_SECTION_TRACKS + 1]; /* by track: a place in `runs` */
} TrackPicker;

/* By how much run b, moved by `shift`, is too soon behind run a. */
static int64_t lack_behind(const TrackPicker *picker, const TimetableCall *a,
                           const TimetableCall *b, int64_t shift) {
    if (a->is_forward != b->is_forward)
        return a[1].arrival + picker->timetable->clearance - b->departure - shift;
    return picker->section->headway - shift -
           least(b->departure - a->departure, b[1].arrival - a[1].arrival);
}

/* With a period, each is held against the next run of the other. */
static int64_t lack_between(const TrackPicker *picker, uint32_t first, uint32_t second) {
    const Timetable *timetable = picker->timetable;
    if (first == NONE || second == NONE)
        return 0;
    const TimetableCall *a = &timetable->calls[first], *b = &timetable->calls[second];
    if (!timetable->period)
        return lack_behind(picker, a, b, 0);
    int64_t step =
        common_divisor(timetable->trains[a->train].every, timetable->trains[b->train].every);
    int64_t shift = -step * floor_divide(b->departure - a->departure, step);
    return greatest(lack_behind(picker, a, b, shift), lack_behind(picker, b, a, step - shift));
}

static int64_t lack_of_runs(TrackPicker *picker, uint32_t place, uint8_t track) {
    const TimetableCall *calls = picker->timetable->calls;
    uint32_t run = picker->runs[place].index, *next = &picker->next_named[track];
    int64_t lack = 0;
    for (uint32_t i = 0; picker->timetable->period && i < picker->count; i++) {
        uint32_t other = picker->runs[i].index;
        if (calls[other].track == track && (i < place || calls[other].names_track))
            lack = greatest(lack, lack_between(picker, other, run));
    }
    while (*next < picker->count &&
           (*next < place || !calls[picker->runs[*next].index].names_track ||
            calls[picker->runs[*next].index].track != track))
        ++*next;
    lack = greatest(lack, lack_between(picker, picker->last[track], run));
    lack = greatest(lack, lack_between(picker, picker->latest[track], run));
    return *next < picker->count
               ? greatest(lack, lack_between(picker, run, picker->runs[*next].index))
               : lack;
}

static int64_t lack_of_closures(const TrackPicker *picker, const TimetableCall *run,
                                uint8_t track) {
    int64_t lack = 0;
    for (uint32_t i = 0; i < picker->closures.count; i++) {
        const TrackClosure *closure = &picker->timetable->closures.at[picker->closures.at[i]];
        if (closure->track == track && run[1].arrival > closure->start)
            lack = greatest(lack, closure->end - run->departure);
    }
    return lack;
}

static bool pick_track(TrackPicker *picker, uint32_t place) {
    TimetableCall *calls = picker->timetable->calls, *run = &calls[picker->runs[place].index];
    int64_t least_lack = INT64_MAX, best_use = 0;
    uint64_t looks = 3 + picker->closures.count + (picker->timetable->period ? picker->count : 0);
    for (uint8_t track = run->is_forward ? 1 : 2; track <= picker->section->tracks; track += 2) {
        int64_t lack =
            greatest(lack_of_runs(picker, place, track), lack_of_closures(picker, run, track));
        int64_t use = picker->latest[track] == NONE ? -1 : calls[picker->latest[track] + 1].arrival;
        if (lack < least_lack || (lack == least_lack && use > best_use)) {
            least_lack = lack;
            best_use = use;
            run->track = track;
        }
        if (!context_work(picker->context, TICKS_PER_LOOK * looks))
            return false;
    }
    return true;
}

static bool pick_in_section(TrackPicker *picker, List runs) {
    const TimetableCall *calls = picker->timetable->calls;
    picker->count = runs.count;
    for (uint32_t i = 0; i < runs.count; i++)
        picker->runs[i] = (Keyed){calls[runs.at[i]].departure, runs.at[i]};
    for (uint32_t track = 0; track <= picker->section->tracks; track++) {
        picker->latest[track] = picker->last[track] = NONE;
        picker->next_named[track] = 0;
    }
    if (!sort_by_key(picker->context, picker->runs, runs.count, sizeof *picker->runs))
        return false;
    for (uint32_t i = 0; i < runs.count; i++) {
        uint32_t run = picker->runs[i].index;
        if (!calls[run].names_track && !pick_track(picker, i))
            return false;
        uint32_t *latest = &picker->latest[calls[run].track];
        if (*latest == NONE || calls[run + 1].arrival >= calls[*latest + 1].arrival)
            *latest = run;
        picker->last[calls[run].track] = run;
    }
    return true;
}

static bool pick_among_several(const TimetableLoader *loader, const Vehicles *vehicles) {
    Timetable *timetable = loader->result;
    uint32_t count = (uint32_t)timetable->sections.count;
    Lists runs = {0}, closures = {0};
    size_t most = timetable->call_count + timetable->closures.count;
    uint32_t *keys = pool_alloc(loader->scratch, most, sizeof *keys);
    TrackPicker picker = {timetable, loader->context,
                          .runs =
                              pool_alloc(loader->scratch, timetable->call_count, sizeof(Keyed))};
    if (!keys || !picker.runs)
        return false;
    for (uint32_t i = 0; i < timetable->call_count; i++)
        keys[i] = vehicles_run_leader(vehicles, i) == i
                      ? (uint32_t)least(timetable->calls[i].section, count)
                      : count;
    if (!lists_group(&runs, loader->scratch, keys, timetable->call_count, count + 1))
        return false;
    for (size_t i = 0; i < timetable->closures.count; i++)
        keys[i] = (uint32_t)least(timetable->closures.at[i].section, count);
    if (!lists_group(&closures, loader->scratch, keys, timetable->closures.count, count + 1))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        picker.section = &timetable->sections.at[i];
        picker.closures = lists_get(&closures, i);
        if (picker.section->tracks > 2 && !pick_in_section(&picker, lists_get(&runs, i)))
            return false;
    }
    return true;
}

static void take_track(TimetableCall *run, const TimetableCall *from) {
    if (run->names_track)
        return;
    run->track = from->track;
    run->names_track = from->names_track;
}

bool loader_pick_tracks(TimetableLoader *loader) {
    Timetable *timetable = loader->result;
    TimetableCall *calls = timetable->calls;
    Vehicles vehicles = {0};
    bool has_choice = false, has_coupling = false;
    for (size_t i = 0; i < timetable->sections.count; i++)
        has_choice |= timetable->sections.at[i].tracks > 2;
    for (size_t i = 0; i < timetable->links.count; i++)
        has_coupling |= timetable->links.at[i].kind == LINK_COUPLED;
    if (has_coupling && !vehicles_find(&vehicles, loader->scratch, timetable))
        return false;
    for (uint32_t i = 0; has_coupling && i < timetable->call_count; i++)
        take_track(&calls[vehicles.run_leader[i]], &calls[i]);
    if (has_choice && !pick_among_several(loader, &vehicles))
        return false;
    for (uint32_t i = 0; has_coupling && i < timetable->call_count; i++)
        take_track(&calls[i], &calls[vehicles.run_leader[i]]);
    return true;
}
