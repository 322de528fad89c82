#include "conflict/occupancy/verify.h"

#include "base/sort.h"

/* Delays a hold. On a circle it then starts in the first period, and lasts at most one. */
static RunningHold moved(const Occupancy *occupancy, const Options *options, RunningHold running) {
    int64_t delay = option_steps(options, running.option) * occupancy->step;
    int64_t period = occupancy->itineraries.holds->period;
    if (period) {
        running.last = least(running.last, running.start + period - 1);
        delay = floor_modulo(running.start + delay, period) - running.start;
    }
    running.start += delay;
    running.last += delay;
    return running;
}

/* Lets a search step over all that have ended, back to a long hold such as a possession. */
static void link_holds(Occupancy *occupancy, uint32_t first) {
    RunningHold *running = occupancy->running.at;
    for (uint32_t i = first; i < occupancy->running.count; i++) {
        uint32_t before = i > first ? i - 1 : NONE;
        while (before != NONE && running[before].last <= running[i].last)
            before = running[before].outlasted_by;
        running[i].outlasted_by = before;
    }
}

static bool note_resource(Occupancy *occupancy, const Options *options, Pool *pool,
                          const uint32_t *chosen, HoldList list) {
    size_t first = occupancy->running.count;
    for (const Hold *hold = list.at; hold < list.at + list.count; hold++) {
        uint32_t option = chosen[options->roster->train_of[hold->path]];
        if (option == NONE || options->path_of[option] != hold->path)
            continue;
        RunningHold running = {hold->start, hold_last(occupancy->itineraries.holds, hold), option,
                               hold->share_group, NONE};
        if (!array_push(pool, &occupancy->running, moved(occupancy, options, running)))
            return false;
    }
    RunningHold *running = occupancy->running.at + first;
    size_t count = occupancy->running.count - first;
    if (!sort_by_key(pool->context, running, count, sizeof *running))
        return false;
    link_holds(occupancy, (uint32_t)first);
    return context_work(pool->context, 5 * (uint64_t)list.count);
}

bool occupancy_note_solution(Constraint *constraint, const Options *options, Pool *pool,
                             const uint32_t *chosen) {
    Occupancy *occupancy = (Occupancy *)constraint;
    const Holds *holds = occupancy->itineraries.holds;
    uint32_t resources = ids_count(holds->resources);
    occupancy->first = pool_zeroed(pool, (size_t)resources + 1, sizeof *occupancy->first);
    if (!occupancy->first || !array_reserve(pool, &occupancy->running, 1))
        return false;
    for (uint32_t resource = 0; resource < resources; resource++) {
        if (!note_resource(occupancy, options, pool, chosen, holds->on[resource]))
            return false;
        occupancy->first[resource + 1] = (uint32_t)occupancy->running.count;
    }
    return true;
}

static bool may_overlap(const Options *options, const RunningHold *a, const RunningHold *b) {
    return option_train(options, a->option) == option_train(options, b->option) ||
           (a->share_group != NONE && a->share_group == b->share_group &&
            option_steps(options, a->option) == option_steps(options, b->option));
}

static bool find_on_resource(const Occupancy *occupancy, const Options *options, uint32_t resource,
                             RunningHold own, Pool *pool, Clashes *clashes) {
    Value place = ids_value(occupancy->itineraries.holds->resources, resource);
    uint32_t first = occupancy->first[resource], count = occupancy->first[resource + 1] - first;
    uint32_t end =
        first + search_by_key(occupancy->running.at + first, count, sizeof own, own.last);
    for (uint32_t i = end > first ? end - 1 : NONE; i != NONE;) {
        const RunningHold *other = &occupancy->running.at[i];
        bool meets = other->last >= own.start;
        i = meets && i > first ? i - 1 : other->outlasted_by;
        if (meets && !may_overlap(options, &own, other) &&
            !array_push(pool, clashes, (Clash){other->option, place}))
            return false;
        if (!context_work(pool->context, 5))
            return false;
    }
    return context_work(pool->context, 30);
}

bool occupancy_find_clashes(const Constraint *constraint, const Options *options, uint32_t option,
                            Pool *pool, Clashes *clashes) {
    const Occupancy *occupancy = (const Occupancy *)constraint;
    const Holds *holds = occupancy->itineraries.holds;
    uint32_t path = options->path_of[option];
    Itinerary route = itinerary_of(&occupancy->itineraries, path);
    int64_t laps = holds->period ? 1 : 0;
    for (uint32_t i = 0; i < route.count; i++) {
        const Visit *visit = &route.at[i];
        RunningHold own = moved(occupancy, options,
                                (RunningHold){visit->start, visit_last(holds, visit), option,
                                              visit->share_group, NONE});
        for (int64_t lap = -laps; lap <= laps; lap++) {
            RunningHold run = own;
            run.start += lap * holds->period;
            run.last += lap * holds->period;
            if (!find_on_resource(occupancy, options, visit->resource, run, pool, clashes))
                return false;
        }
        if (i == itinerary_meets_itself(&occupancy->itineraries, path) &&
            !array_push(pool, clashes,
                        (Clash){option, ids_value(holds->resources, visit->resource)}))
            return false;
    }
    return true;
}
