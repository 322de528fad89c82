#include "chart/calls.h"

#include "base/reals.h"
#include "conflict/timetable/conflicts.h"

enum { MOST_LEGS = 20000000 };

#define MOST_LENGTH 1e15
#define LAPS_APART (INT64_C(1) << 32)

/* Each train is one path, with the number of its name. */
static const Roster *roster_of(Pool *pool, const Timetable *timetable) {
    uint32_t count = ids_count(timetable->train_names);
    Roster *roster = pool_zeroed(pool, 1, sizeof *roster);
    uint32_t *same = pool_alloc(pool, (size_t)count + 1, sizeof *same);
    Path *paths = pool_alloc(pool, count, sizeof *paths);
    if (!roster || !same || !paths)
        return NULL;
    for (uint32_t i = 0; i <= count; i++)
        same[i] = i;
    for (uint32_t i = 0; i < count; i++)
        paths[i] = (Path){.name = NONE};
    *roster = (Roster){*timetable->train_names, .path_count = count, .paths = paths,
                       .train_of = same, .first_path = same};
    return roster;
}

static bool is_run(const Timetable *timetable, const TimetableCall *call) {
    return call->section != NONE && timetable_runs(timetable, call->train) &&
           call->station != call[1].station;
}

static bool has_lengths(const Timetable *timetable) {
    const LineSection *sections = timetable->sections.at;
    for (size_t i = 1; i < timetable->sections.count && sections[i].is_listed; i++)
        if (sections[i].length != sections[0].length)
            return true;
    return false;
}

static int64_t *shortest_runs(Pool *pool, const Timetable *timetable) {
    int64_t *shortest = pool_zeroed(pool, timetable->sections.count, sizeof *shortest);
    for (uint32_t i = 0; shortest && i < timetable->call_count; i++) {
        const TimetableCall *call = &timetable->calls[i];
        int64_t time = is_run(timetable, call) ? call[1].arrival - call->departure : 0;
        if (time && (!shortest[call->section] || time < shortest[call->section]))
            shortest[call->section] = time;
    }
    return shortest;
}

/* By section. One without a length gets what the others have for its running time. */
static int64_t *section_lengths(Pool *pool, const Timetable *timetable, bool *is_to_scale) {
    const LineSection *sections = timetable->sections.at;
    int64_t *lengths = shortest_runs(pool, timetable);
    bool has_any = *is_to_scale = has_lengths(timetable);
    double distance = 0, time = 0;
    for (size_t i = 0; lengths && has_any && i < timetable->sections.count; i++) {
        distance += sections[i].is_listed && lengths[i] ? (double)sections[i].length : 0;
        time += sections[i].is_listed ? (double)lengths[i] : 0;
        *is_to_scale &= sections[i].is_listed;
    }
    for (size_t i = 0; lengths && i < timetable->sections.count; i++) {
        double length = has_any && sections[i].is_listed
                            ? (double)sections[i].length
                            : (double)lengths[i] * (time > 0 ? distance / time : 1);
        lengths[i] = (int64_t)greater(1, lesser(length, MOST_LENGTH));
    }
    return lengths;
}

/* A section is two tracks of the chart: the usual one of each direction, and any other. Returns the
 * first of them by section. */
static uint32_t *add_tracks(Threads *threads, Pool *pool, const Timetable *timetable,
                            const int64_t *lengths) {
    uint32_t count = (uint32_t)timetable->sections.count;
    Keyed *by_ends = pool_alloc(pool, count, sizeof *by_ends);
    uint32_t *first_track = pool_alloc(pool, count, sizeof *first_track);
    threads->track_count = 2 * count;
    threads->tracks = pool_alloc(pool, threads->track_count, sizeof *threads->tracks);
    threads->lengths = pool_alloc(pool, threads->track_count, sizeof *threads->lengths);
    if (!by_ends || !first_track || !threads->tracks || !threads->lengths)
        return NULL;
    for (uint32_t i = 0; i < count; i++) {
        const LineSection *section = &timetable->sections.at[i];
        int64_t lower = least(section->from, section->to);
        by_ends[i] = (Keyed){lower << 32 | greatest(section->from, section->to), i};
    }
    if (!sort_by_key(pool->context, by_ends, count, sizeof *by_ends))
        return NULL;
    for (uint32_t track = 0; track < threads->track_count; track++) {
        Keyed ends = by_ends[track / 2];
        threads->tracks[track] = (LineTrack){(uint32_t)(ends.key >> 32), (uint32_t)ends.key, NONE};
        threads->lengths[track] = lengths[ends.index];
        first_track[ends.index] = track - track % 2;
    }
    return first_track;
}

static bool refuse_repeats(Context *context) {
    return context_fail(context, FAULT_LIMIT,
                        "the trains repeat together too seldom to be drawn" HINT
                        "Give values of every that divide a few periods");
}

static bool find_period(Threads *threads, const Timetable *timetable, Context *context) {
    threads->period = timetable->period;
    for (uint32_t i = 0; threads->period && i < timetable->train_count; i++) {
        int64_t every = timetable->trains[i].every;
        if (!checked_multiply(threads->period, every / common_divisor(threads->period, every),
                              &threads->period) ||
            threads->period > MAX_TIMETABLE_TICKS)
            return refuse_repeats(context);
    }
    return true;
}

typedef ARRAY(Leg) LegList;

static Leg leg_of(const Threads *threads, const Timetable *timetable, const TimetableCall *call,
                  uint32_t first_track) {
    bool is_single = timetable->sections.at[call->section].tracks == 1;
    bool is_usual = is_single || call->track == (call->is_forward ? 1 : 2);
    bool is_backward = call->station > call[1].station;
    int64_t length = threads->lengths[first_track];
    return (Leg){
        {call->departure, call[1].arrival, is_backward ? length : 0, is_backward ? 0 : length},
        .path = timetable->trains[call->train].name,
        .lane = 2 * (first_track + !is_usual) + is_backward,
    };
}

/* Each of a train's runs within the common period. Their laps are far apart, since a diagram takes
 * legs whose laps fit for one run. */
static bool add_repeats(LegList *legs, Pool *pool, const Threads *threads, Leg leg, int64_t every) {
    if (!threads->period)
        return array_push(pool, legs, leg);
    if (threads->period / every > MOST_LEGS - (int64_t)legs->count)
        return refuse_repeats(pool->context);
    for (int64_t later = 0; later < threads->period; later += every) {
        Leg run = leg;
        int64_t start = threads->origin + leg.motion.dep + later;
        int64_t lap = floor_divide(start, threads->period);
        run.motion = motion_shift(leg.motion, start - lap * threads->period - leg.motion.dep);
        run.lap = lap + later / every * LAPS_APART;
        if (!array_push(pool, legs, run) || !context_work(pool->context, 20))
            return false;
    }
    return true;
}

static int compare_lanes(const void *left, const void *right, const void *data) {
    (void)data;
    return order_of(((const Leg *)left)->lane, ((const Leg *)right)->lane);
}

static bool index_legs(Threads *threads, Pool *pool, LegList legs) {
    uint32_t lanes = 2 * threads->track_count;
    threads->legs = legs.at;
    threads->leg_count = (uint32_t)legs.count;
    threads->first_leg = pool_zeroed(pool, (size_t)lanes + 1, sizeof *threads->first_leg);
    if (!threads->first_leg ||
        !sort_by(pool->context, legs.at, legs.count, sizeof(Leg), compare_lanes, NULL))
        return false;
    for (size_t i = 0; i < legs.count; i++)
        threads->first_leg[legs.at[i].lane + 1]++;
    for (uint32_t lane = 0; lane < lanes; lane++)
        threads->first_leg[lane + 1] += threads->first_leg[lane];
    return true;
}

bool calls_as_threads(Threads *threads, bool *is_to_scale, Pool *pool, const Timetable *timetable) {
    static const Ids no_names = {0};
    *threads =
        (Threads){roster_of(pool, timetable), .stations = timetable->stations,
                  .track_names = &no_names, .scale = timetable->scale, .origin = timetable->origin};
    const int64_t *lengths = section_lengths(pool, timetable, is_to_scale);
    const uint32_t *first_track = lengths ? add_tracks(threads, pool, timetable, lengths) : NULL;
    LegList legs = {0};
    if (!threads->roster || !first_track || !find_period(threads, timetable, pool->context))
        return false;
    for (uint32_t i = 0; i < timetable->call_count; i++) {
        const TimetableCall *call = &timetable->calls[i];
        threads->horizon = greatest(threads->horizon, call->departure);
        if (!context_work(pool->context, 20) ||
            (is_run(timetable, call) &&
             !add_repeats(&legs, pool, threads,
                          leg_of(threads, timetable, call, first_track[call->section]),
                          timetable->trains[call->train].every)))
            return false;
    }
    return index_legs(threads, pool, legs);
}

/* "A to B, track 1", or "A, platform 2". */
static Label show_place(const Timetable *timetable, uint32_t station, uint32_t to_station,
                        uint32_t track) {
    Label place = label_of(ids_value(timetable->stations, station));
    if (to_station != NONE)
        place = label_print("%s to %s", place.text,
                            label_of(ids_value(timetable->stations, to_station)).text);
    if (track == NONE)
        return place;
    return to_station != NONE ? label_print("%s, track %u", place.text, track)
                              : label_print("%s, platform %s", place.text,
                                            label_of(timetable_platform_id(timetable, track)).text);
}

static Label describe(const Timetable *timetable, const TimetableConflict *conflict) {
    Label trains = label_of(timetable_train_id(timetable, timetable->calls[conflict->a].train));
    if (conflict->b != NONE)
        trains = label_print(
            "%s and %s", trains.text,
            label_of(timetable_train_id(timetable, timetable->calls[conflict->b].train)).text);
    return label_print(
        "%s: %s\n%s", timetable_conflict_name(conflict->kind), trains.text,
        show_place(timetable, conflict->station, conflict->to_station, conflict->track).text);
}

/* Moves the mark of two runs from where the second enters to where they cross, or else to the end
 * of the section at which they are closer. The second enters `lead` after the first. */
static void move_to_meeting(DiagramMark *mark, const TimetableCall *a, const TimetableCall *b,
                            int64_t lead) {
    bool is_opposed = a->station != b->station;
    int64_t time_of_a = a[1].arrival - a->departure, time_of_b = b[1].arrival - b->departure;
    double at_start = (double)(lead + (is_opposed ? time_of_b : 0));
    double at_end = (double)(lead + (is_opposed ? 0 : time_of_b) - time_of_a);
    if (at_start * at_end < 0)
        mark->part = at_start / (at_start - at_end);
    else
        mark->part = at_end * at_end < at_start * at_start || is_opposed;
    double part_of_b = is_opposed ? 1 - mark->part : mark->part;
    mark->after = (int64_t)(part_of_b * (double)time_of_b);
}

/* On a circle, the first train is taken in its latest run to enter before the second. */
static int64_t lead_of(const Timetable *timetable, const TimetableConflict *conflict) {
    const TimetableCall *a = &timetable->calls[conflict->a];
    int64_t lead = conflict->time - a->departure;
    if (!timetable->period)
        return lead;
    int64_t every = timetable->trains[a->train].every;
    return conflict->a == conflict->b ? every : floor_modulo(lead, every);
}

/* A meeting past the end of the window is marked where the second train leaves the window. */
static DiagramMark kept_in_window(DiagramMark mark, const ChartWindow *window, bool is_opposed) {
    if (mark.start + mark.after <= window->to)
        return mark;
    double share = (double)(window->to - mark.start) / (double)mark.after;
    mark.part = is_opposed ? 1 - share * (1 - mark.part) : share * mark.part;
    mark.after = window->to - mark.start;
    return mark;
}

/* On a circle, two trains meet again when both repeat. */
static int64_t meeting_period(const Timetable *timetable, const TimetableConflict *conflict) {
    if (!timetable->period || conflict->b == NONE)
        return 0;
    int64_t a = timetable->trains[timetable->calls[conflict->a].train].every;
    int64_t b = timetable->trains[timetable->calls[conflict->b].train].every;
    return a / common_divisor(a, b) * b;
}

static bool mark_conflict(Diagram *diagram, const Timetable *timetable,
                          const TimetableConflict *conflict) {
    int64_t time = timetable->origin + conflict->time;
    DiagramMark mark = {time, time, conflict->station, conflict->to_station, .is_closure = false};
    bool has_runs = conflict->to_station != NONE && conflict->b != NONE;
    if (has_runs && conflict->kind != CONFLICT_LINK)
        move_to_meeting(&mark, &timetable->calls[conflict->a], &timetable->calls[conflict->b],
                        lead_of(timetable, conflict));
    ChartWindow window = diagram->window;
    window.period = meeting_period(timetable, conflict);
    mark.start = window.period ? floor_modulo(time, window.period) : time;
    Runs runs = window_runs(&window, mark.start, mark.start);
    Label tooltip = runs.count ? describe(timetable, conflict) : (Label){""};
    int64_t first = mark.start + runs.shift;
    bool is_shown = runs.count && diagram_shows(diagram, &mark);
    diagram->unshown_count += is_shown ? 0 : (size_t)least(runs.count, MOST_LEGS);
    for (int64_t i = 0; is_shown && i < runs.count; i++) {
        mark.start = mark.end = first + i * window.period;
        DiagramMark kept = kept_in_window(mark, &window, conflict->kind == CONFLICT_HEAD_ON);
        if (!diagram_add_mark(diagram, diagram_shows(diagram, &kept) ? kept : mark, tooltip.text))
            return false;
    }
    return context_work(diagram->pool->context, 50 + diagram->line_order.count);
}

static bool mark_closure(Diagram *diagram, const Timetable *timetable,
                         const TrackClosure *closure) {
    DiagramMark mark = {timetable->origin + closure->start, timetable->origin + closure->end,
                        closure->station, NONE, .is_closure = true};
    uint32_t track = closure->platform;
    if (closure->section != NONE) {
        mark.station = timetable->sections.at[closure->section].from;
        mark.to_station = timetable->sections.at[closure->section].to;
        track = closure->track ? closure->track : NONE;
    }
    if (mark.end <= diagram->window.from || mark.start > diagram->window.last ||
        !diagram_shows(diagram, &mark))
        return context_work(diagram->pool->context, 50 + diagram->line_order.count);
    Label place = show_place(timetable, mark.station, mark.to_station, track);
    return diagram_add_mark(diagram, mark, label_print("closed: %s", place.text).text);
}

bool calls_add_marks(Diagram *diagram, const Timetable *timetable) {
    for (size_t i = 0; i < timetable->closures.count; i++)
        if (!mark_closure(diagram, timetable, &timetable->closures.at[i]))
            return false;
    ConflictFinder *finder = conflict_finder_create(diagram->pool, timetable);
    for (const TimetableConflict *conflict; finder && (conflict = conflict_finder_next(finder));)
        if (!mark_conflict(diagram, timetable, conflict))
            return false;
    return context_ok(diagram->pool->context);
}
