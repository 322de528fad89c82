#include "timetable/itinerary.h"

#include "base/integers.h"
#include "base/sort.h"

bool itineraries_start(Itineraries *itineraries, Pool *pool, uint32_t path_count) {
    *itineraries = (Itineraries){.path_count = path_count};
    itineraries->first = pool_zeroed(pool, (size_t)path_count + 2, sizeof(uint32_t));
    return itineraries->first != NULL;
}

bool itineraries_allocate(Itineraries *itineraries, Pool *pool) {
    uint32_t *first = itineraries->first;
    for (uint32_t path = 0; path < itineraries->path_count; path++)
        first[path + 2] += first[path + 1];
    itineraries->visits = pool_alloc(pool, first[itineraries->path_count + 1], sizeof(Visit));
    return itineraries->visits != NULL;
}

bool itineraries_of_holds(Itineraries *itineraries, Pool *pool, const Holds *holds,
                          uint32_t train) {
    uint32_t resource_count = ids_count(holds->resources);
    const uint32_t *train_of = holds->roster->train_of;
    if (!itineraries_start(itineraries, pool, holds->roster->path_count))
        return false;
    itineraries->holds = holds;
    for (const HoldList *list = holds->on; list < holds->on + resource_count; list++)
        for (size_t i = 0; i < list->count; i++)
            if (train == NONE || train_of[list->at[i].path] == train)
                itineraries_count(itineraries, list->at[i].path);
    if (!itineraries_allocate(itineraries, pool))
        return false;
    for (uint32_t resource = 0; resource < resource_count; resource++) {
        for (size_t i = 0; i < holds->on[resource].count; i++) {
            const Hold *hold = &holds->on[resource].at[i];
            if (train == NONE || train_of[hold->path] == train)
                itineraries_add(itineraries, hold->path,
                                (Visit){hold->start, hold->end, resource, {hold->share_group}});
            if (!context_work(pool->context, 10))
                return false;
        }
    }
    return true;
}

/* Holds are merged and sorted alike by resource and by path, so the two change roles here. */
static bool gather_visits(Itineraries *itineraries, Pool *scratch) {
    const Holds *holds = itineraries->holds;
    HoldColumns swapped = holds->columns;
    HoldWindow window = {0};
    swapped.paths = holds->resource_of;
    swapped.path_count = ids_count(holds->resources);
    if (!lists_group(&swapped.rows_on, scratch, holds->columns.paths, holds->row_count,
                     itineraries->path_count))
        return false;
    for (uint32_t path = 0; path < itineraries->path_count; path++) {
        const HoldList *list = hold_window_get(&window, scratch, &swapped, path);
        if (!list)
            return false;
        Visit *visit = itineraries->visits + itineraries->first[path];
        for (const Hold *hold = list->at; hold < list->at + list->count; hold++)
            *visit++ = (Visit){hold->start, hold->end, hold->path, {hold->share_group}};
        itineraries->first[path + 1] = itineraries->first[path] + list->count;
    }
    return true;
}

bool itineraries_of_rows(Itineraries *itineraries, Pool *pool, const Holds *holds) {
    if (!itineraries_start(itineraries, pool, holds->roster->path_count))
        return false;
    Pool scratch = {.context = pool->context};
    itineraries->holds = holds;
    itineraries->visits = pool_alloc(pool, holds->row_count, sizeof(Visit));
    bool ok = itineraries->visits && gather_visits(itineraries, &scratch);
    pool_clear(&scratch);
    return ok;
}

bool itineraries_sort(Itineraries *itineraries, Context *context) {
    for (uint32_t path = 0; path < itineraries->path_count; path++) {
        Itinerary route = itinerary_of(itineraries, path);
        if (route.count > 1 && !sort_by_key(context, route.at, route.count, sizeof(Visit)))
            return false;
    }
    return true;
}

/* Whether they overlap once b is moved by a number of periods that is not 0. */
static bool meet_in_other_runs(const Holds *holds, const Visit *a, const Visit *b) {
    int64_t fewest = -floor_divide(visit_last(holds, b) - a->start, holds->period);
    int64_t most = floor_divide(visit_last(holds, a) - b->start, holds->period);
    return fewest <= most && (fewest || most);
}

/* `later` chains the visits to one resource. `first_at` is NONE for each resource, and stays so. */
static uint32_t find_own_run(const Holds *holds, Itinerary route, uint32_t *first_at,
                             uint32_t *later, Context *context) {
    for (uint32_t i = route.count; i-- > 0;) {
        later[i] = first_at[route.at[i].resource];
        first_at[route.at[i].resource] = i;
    }
    for (uint32_t i = 0; i < route.count; i++)
        first_at[route.at[i].resource] = NONE;
    for (uint32_t i = 0; i < route.count && context_ok(context); i++)
        for (uint32_t k = i; k != NONE && context_work(context, 20); k = later[k])
            if (meet_in_other_runs(holds, &route.at[i], &route.at[k]))
                return i;
    return NONE;
}

bool itineraries_find_own_runs(Itineraries *itineraries, Pool *pool) {
    const Holds *holds = itineraries->holds;
    if (!holds->period)
        return true;
    uint32_t *first_at = pool_indices(pool, ids_count(holds->resources));
    Indices later = {0};
    itineraries->own_run = pool_indices(pool, holds->roster->path_count);
    for (uint32_t path = 0; context_ok(pool->context) && path < holds->roster->path_count; path++) {
        Itinerary route = itinerary_of(itineraries, path);
        if (holds->outlasts[path] && array_reserve(pool, &later, route.count))
            itineraries->own_run[path] =
                find_own_run(holds, route, first_at, later.at, pool->context);
    }
    pool_free(pool, first_at);
    pool_free(pool, later.at);
    return context_ok(pool->context);
}
