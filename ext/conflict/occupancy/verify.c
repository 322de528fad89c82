#include "conflict/occupancy/verify.h"

#include "base/sort.h"

/* Delays a hold. On a circle it then starts in the first period, and lasts at most one. */
static RunningHold moved(const Occupancy *occupancy, const Options *options, const Visit *visit,
                         uint32_t option) {
    RunningHold running = {visit->start, visit_last(occupancy->itineraries.holds, visit), option,
                           visit->share_group, NONE};
    int64_t delay = option_steps(options, option) * occupancy->step;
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
static void link_holds(RunningHold *running, uint32_t first, uint32_t end) {
    for (uint32_t i = first; i < end; i++) {
        uint32_t before = i > first ? i - 1 : NONE;
        while (before != NONE && running[before].last <= running[i].last)
            before = running[before].outlasted_by;
        running[i].outlasted_by = before;
    }
}

static Itinerary route_of(const Occupancy *occupancy, const Options *options, uint32_t option) {
    return option == NONE ? (Itinerary){0}
                          : itinerary_of(&occupancy->itineraries, options->path_of[option]);
}

/* A counting sort, with the counts two places on, so that adding moves each beginning into place.
 */
static bool group_by_resource(Occupancy *occupancy, const Options *options, Pool *pool,
                              const uint32_t *chosen) {
    uint32_t resources = ids_count(occupancy->itineraries.holds->resources);
    uint32_t trains = roster_train_count(options->roster);
    uint32_t *first = occupancy->first = pool_zeroed(pool, (size_t)resources + 2, sizeof *first);
    if (!first)
        return false;
    for (uint32_t train = 0; train < trains; train++) {
        Itinerary route = route_of(occupancy, options, chosen[train]);
        for (uint32_t i = 0; i < route.count; i++)
            first[route.at[i].resource + 2]++;
    }
    for (uint32_t resource = 0; resource < resources; resource++)
        first[resource + 2] += first[resource + 1];
    occupancy->running = pool_alloc(pool, first[resources + 1], sizeof(RunningHold));
    for (uint32_t train = 0; occupancy->running && train < trains; train++) {
        Itinerary route = route_of(occupancy, options, chosen[train]);
        for (uint32_t i = 0; i < route.count; i++)
            occupancy->running[first[route.at[i].resource + 1]++] =
                moved(occupancy, options, &route.at[i], chosen[train]);
        if (!context_work(pool->context, 10 * (uint64_t)route.count))
            return false;
    }
    return occupancy->running != NULL;
}

bool occupancy_note_solution(Constraint *constraint, const Options *options, Pool *pool,
                             const uint32_t *chosen) {
    Occupancy *occupancy = (Occupancy *)constraint;
    if (!group_by_resource(occupancy, options, pool, chosen))
        return false;
    for (uint32_t i = 0; i < ids_count(occupancy->itineraries.holds->resources); i++) {
        uint32_t first = occupancy->first[i], end = occupancy->first[i + 1];
        if (!sort_by_key(pool->context, occupancy->running + first, end - first,
                         sizeof(RunningHold)))
            return false;
        link_holds(occupancy->running, first, end);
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
    uint32_t end = first + search_by_key(occupancy->running + first, count, sizeof own, own.last);
    for (uint32_t i = end > first ? end - 1 : NONE; i != NONE;) {
        const RunningHold *other = &occupancy->running[i];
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
        RunningHold own = moved(occupancy, options, visit, option);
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
