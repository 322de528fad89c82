#include "timetable/itinerary.h"

#include "base/integers.h"
#include "base/sort.h"

static bool distribute(Itineraries *itineraries, Pool *pool) {
    const Holds *holds = itineraries->holds;
    uint32_t paths = holds->roster->path_count, resources = ids_count(holds->resources);
    /* Counted two places on, so that filling moves each path's beginning into its place. */
    uint32_t *first = itineraries->first = pool_zeroed(pool, (size_t)paths + 2, sizeof *first);
    if (!first)
        return false;
    for (uint32_t resource = 0; resource < resources; resource++)
        for (uint32_t i = 0; i < holds->on[resource].count; i++)
            first[holds->on[resource].at[i].path + 2]++;
    for (uint32_t path = 0; path < paths; path++)
        first[path + 2] += first[path + 1];
    Visit *visits = itineraries->visits = pool_alloc(pool, first[paths + 1], sizeof *visits);
    for (uint32_t resource = 0; visits && resource < resources; resource++) {
        HoldList list = holds->on[resource];
        for (const Hold *hold = list.at; hold < list.at + list.count; hold++) {
            visits[first[hold->path + 1]++] =
                (Visit){hold->start, hold_last(holds, hold), resource, hold->share_group};
            if (!context_work(pool->context, 10))
                return false;
        }
    }
    return visits != NULL;
}

/* Whether they overlap once b is moved by a number of periods that is not 0. */
static bool meet_in_other_runs(const Visit *a, const Visit *b, int64_t period) {
    int64_t fewest = -floor_divide(b->last - a->start, period);
    int64_t most = floor_divide(a->last - b->start, period);
    return fewest <= most && (fewest || most);
}

/* `later` chains the visits to one resource. `first_at` is NONE for each resource, and stays so. */
static uint32_t find_own_run(Itinerary route, int64_t period, uint32_t *first_at, uint32_t *later,
                             Context *context) {
    for (uint32_t i = route.count; i-- > 0;) {
        later[i] = first_at[route.at[i].resource];
        first_at[route.at[i].resource] = i;
    }
    for (uint32_t i = 0; i < route.count; i++)
        first_at[route.at[i].resource] = NONE;
    for (uint32_t i = 0; i < route.count && context_ok(context); i++)
        for (uint32_t k = i; k != NONE && context_work(context, 20); k = later[k])
            if (meet_in_other_runs(&route.at[i], &route.at[k], period))
                return i;
    return NONE;
}

static bool find_own_runs(Itineraries *itineraries, Pool *pool) {
    const Holds *holds = itineraries->holds;
    uint32_t *first_at = pool_indices(pool, ids_count(holds->resources));
    Indices later = {0};
    itineraries->own_run = pool_indices(pool, holds->roster->path_count);
    for (uint32_t path = 0; context_ok(pool->context) && path < holds->roster->path_count; path++) {
        Itinerary route = itinerary_of(itineraries, path);
        if (holds->outlasts[path] && array_reserve(pool, &later, route.count))
            itineraries->own_run[path] =
                find_own_run(route, holds->period, first_at, later.at, pool->context);
    }
    pool_free(pool, first_at);
    pool_free(pool, later.at);
    return context_ok(pool->context);
}

bool itineraries_build(Itineraries *itineraries, Pool *pool, const Holds *holds) {
    *itineraries = (Itineraries){.holds = holds};
    if (!distribute(itineraries, pool))
        return false;
    for (uint32_t path = 0; path < holds->roster->path_count; path++)
        if (!sort_by_key(pool->context, itineraries->visits + itineraries->first[path],
                         itinerary_of(itineraries, path).count, sizeof(Visit)))
            return false;
    return !holds->period || find_own_runs(itineraries, pool);
}
