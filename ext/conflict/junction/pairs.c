#include "conflict/junction/pairs.h"

#include "base/sort.h"

static void forget(PathPairs *pairs) {
    while (pairs->met.count)
        pairs->first_met[pairs->met.at[--pairs->met.count]] = NONE;
    pairs->next_met = 0;
}

bool path_pairs_start(PathPairs *pairs, Pool *pool, const Routes *routes) {
    pairs->pool = pool;
    pairs->routes = routes;
    pairs->next_a = 0;
    forget(pairs);
    if (!pairs->first_met)
        pairs->first_met = pool_indices(pool, routes->roster->path_count);
    return pairs->first_met != NULL;
}

static bool find_met(PathPairs *pairs, uint32_t a) {
    const Routes *routes = pairs->routes;
    uint32_t later_trains = routes->roster->first_path[routes->roster->train_of[a] + 1];
    List along = lists_get(&routes->along, a);
    forget(pairs);
    for (uint32_t i = 0; i < along.count; i++) {
        List through = lists_get(&routes->through, along.at[i]);
        uint32_t first = list_search(through, later_trains);
        for (uint32_t k = first; k < through.count; k++) {
            if (pairs->first_met[through.at[k]] != NONE)
                continue;
            if (!array_push(pairs->pool, &pairs->met, through.at[k]))
                return false;
            pairs->first_met[through.at[k]] = along.at[i];
        }
        if (!context_work(pairs->pool->context, 30 + 2 * (uint64_t)(through.count - first)))
            return false;
    }
    return sort_indices(pairs->pool->context, pairs->met.at, pairs->met.count);
}

bool path_pairs_next(PathPairs *pairs) {
    while (pairs->next_met == pairs->met.count) {
        if (pairs->next_a == pairs->routes->roster->path_count)
            return false;
        pairs->a = pairs->next_a++;
        if (!find_met(pairs, pairs->a))
            return false;
    }
    pairs->b = pairs->met.at[pairs->next_met++];
    return true;
}
