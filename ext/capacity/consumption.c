#include "capacity/consumption.h"

#include "base/integers.h"
#include "conflict/timetable/passages.h"

typedef struct {
    int64_t start, end;
} ClosedSpan;

/* The last run in each direction, at its compressed times. */
typedef struct {
    int64_t enters[2], leaves[2];
    bool has_run[2];
} CompressedTrack;

typedef struct {
    Consumptions *result;
    Pool *pool;
    const Timetable *timetable;
    TimetablePlaces places;
    int64_t step;
    uint32_t section, track;
    Passages of_section, runs;
    ARRAY(ClosedSpan) closed; /* of the track, merged */
} ConsumptionFinder;

bool consumption_step_at(int64_t origin, int64_t time, int64_t step, Context *context,
                         int64_t *start) {
    int64_t end;
    return (checked_add(origin, time, &time) &&
            checked_add(time, -floor_modulo(time, step), start) &&
            checked_add(*start, step, &end)) ||
           context_fail(context, FAULT_LIMIT,
                        "a {step} of the report is past the range of 64 bits" HINT
                        "Count the times from a nearer origin, or in a larger unit");
}

static int64_t earliest_entry(const ConsumptionFinder *finder, const CompressedTrack *track,
                              const Passage *run) {
    int64_t headway = finder->timetable->sections.at[finder->section].headway, entry = 0;
    uint32_t way = run->lane % 2;
    if (track->has_run[way])
        entry = headway +
                greatest(track->enters[way], track->leaves[way] - (run->leaves - run->enters));
    if (track->has_run[!way])
        entry = greatest(entry, track->leaves[!way] + finder->timetable->clearance);
    return entry;
}

/* For runs first..end-1. NEVER if the sum grows too large. */
static int64_t compress_runs(const ConsumptionFinder *finder, size_t first, size_t end) {
    const Passage *runs = finder->runs.at;
    CompressedTrack track = {0};
    for (size_t i = first; i < end; i++) {
        uint32_t way = runs[i].lane % 2;
        track.enters[way] = earliest_entry(finder, &track, &runs[i]);
        track.leaves[way] = track.enters[way] + (runs[i].leaves - runs[i].enters);
        track.has_run[way] = true;
        if (track.leaves[way] >= NEVER)
            return NEVER;
    }
    return first < end ? earliest_entry(finder, &track, &runs[first]) : 0;
}

static bool select_track(ConsumptionFinder *finder) {
    const Timetable *timetable = finder->timetable;
    Pool *scratch = finder->places.pool;
    List closures = lists_get(&finder->places.closures, finder->section);
    finder->runs.count = finder->closed.count = 0;
    for (size_t i = 0; i < finder->of_section.count; i++)
        if (finder->of_section.at[i].lane / 2 == finder->track &&
            !array_push(scratch, &finder->runs, finder->of_section.at[i]))
            return false;
    for (uint32_t i = 0; i < closures.count; i++) {
        const TrackClosure *closure = &timetable->closures.at[closures.at[i]];
        ClosedSpan *last =
            finder->closed.count ? &finder->closed.at[finder->closed.count - 1] : NULL;
        if (closure->track && closure->track != finder->track)
            continue;
        if (last && closure->start <= last->end)
            last->end = greatest(last->end, closure->end);
        else if (!array_push(scratch, &finder->closed, (ClosedSpan){closure->start, closure->end}))
            return false;
    }
    return context_work(scratch->context, 10 + 3 * (finder->of_section.count + closures.count));
}

static bool has_room(const ConsumptionFinder *finder, int64_t more) {
    return (int64_t)finder->result->count + more <= MAX_CONSUMPTION_ROWS ||
           context_fail(finder->pool->context, FAULT_LIMIT,
                        "there are more than the limit of 10 million rows" HINT
                        "Give a longer {step}, or cut the closures to the days of the timetable");
}

/* Takes the closed time before `until` off the closures from `*next` on. */
static int64_t take_closed(ConsumptionFinder *finder, size_t *next, int64_t until) {
    int64_t sum = 0;
    for (; *next < finder->closed.count && finder->closed.at[*next].start < until; ++*next) {
        ClosedSpan *span = &finder->closed.at[*next];
        sum += least(span->end, until) - span->start;
        span->start = least(span->end, until);
        if (span->start < span->end)
            break;
    }
    return sum;
}

static bool add_steps(ConsumptionFinder *finder) {
    const Timetable *timetable = finder->timetable;
    const LineSection *section = &timetable->sections.at[finder->section];
    Context *context = finder->pool->context;
    for (size_t run = 0, closure = 0; run < finder->runs.count || closure < finder->closed.count;) {
        Consumption row = {.from = section->from, .to = section->to, .track = finder->track};
        ClosedSpan closed = closure < finder->closed.count ? finder->closed.at[closure]
                                                           : (ClosedSpan){NEVER, NEVER};
        int64_t time =
            least(closed.start, run < finder->runs.count ? finder->runs.at[run].enters : NEVER);
        if (!has_room(finder, 1 + (closed.end - closed.start - 1) / finder->step) ||
            !consumption_step_at(timetable->origin, time, finder->step, context, &row.start))
            return false;
        int64_t until = row.start + finder->step - timetable->origin;
        size_t first = run;
        while (run < finder->runs.count && finder->runs.at[run].enters < until)
            run++;
        row.trains = (uint32_t)(run - first);
        row.compressed = compress_runs(finder, first, run);
        row.closed = take_closed(finder, &closure, until);
        if (row.compressed >= NEVER)
            return context_fail(context, FAULT_LIMIT,
                                "the headways are too large to be added up exactly in 64 bits" HINT
                                "Round them to fewer digits, or scale them down");
        if (!array_push(finder->pool, finder->result, row) ||
            !context_work(context, 50 + 10 * (uint64_t)row.trains))
            return false;
    }
    return true;
}

static bool add_section(ConsumptionFinder *finder) {
    const LineSection *section = &finder->timetable->sections.at[finder->section];
    bool ok = places_gather(&finder->places, finder->section, &finder->of_section) &&
              passages_sort(&finder->of_section, finder->pool->context);
    for (finder->track = 1; ok && finder->track <= section->tracks; finder->track++)
        ok = select_track(finder) && add_steps(finder);
    return ok;
}

bool consumption_of_timetable(Consumptions *result, Pool *pool, const Timetable *timetable,
                              int64_t step) {
    Pool scratch = {.context = pool->context};
    ConsumptionFinder finder = {result, pool, timetable, .step = step};
    bool ok = places_create(&finder.places, &scratch, timetable);
    for (; ok && finder.section < timetable->sections.count; finder.section++)
        ok = add_section(&finder);
    pool_clear(&scratch);
    return ok;
}
