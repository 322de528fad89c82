#include "vdp/meetings.h"

#include "base/sort.h"

static void forget(Meetings *meetings) {
    while (meetings->met.count)
        meetings->first_met[meetings->met.at[--meetings->met.count]] = NONE;
    meetings->next_met = 0;
}

bool meetings_start(Meetings *meetings, Pool *pool, const Routes *routes) {
    meetings->pool = pool;
    meetings->routes = routes;
    meetings->next_a = 0;
    forget(meetings);
    if (!meetings->first_met)
        meetings->first_met = pool_indices(pool, routes->roster->path_count);
    return meetings->first_met != NULL;
}

static bool find_met(Meetings *meetings, uint32_t a) {
    const Routes *routes = meetings->routes;
    uint32_t later_trains = routes->roster->first_path[routes->roster->train_of[a] + 1];
    List along = lists_get(&routes->along, a);
    forget(meetings);
    for (uint32_t i = 0; i < along.count; i++) {
        List through = lists_get(&routes->through, along.at[i]);
        uint32_t first = list_search(through, later_trains);
        for (uint32_t k = first; k < through.count; k++) {
            if (meetings->first_met[through.at[k]] != NONE)
                continue;
            if (!array_push(meetings->pool, &meetings->met, through.at[k]))
                return false;
            meetings->first_met[through.at[k]] = along.at[i];
        }
        if (!context_work(meetings->pool->context, 30 + 2 * (uint64_t)(through.count - first)))
            return false;
    }
    return sort_indices(meetings->pool->context, meetings->met.at, meetings->met.count);
}

bool meetings_next(Meetings *meetings) {
    while (meetings->next_met == meetings->met.count) {
        if (meetings->next_a == meetings->routes->roster->path_count)
            return false;
        meetings->a = meetings->next_a++;
        if (!find_met(meetings, meetings->a))
            return false;
    }
    meetings->b = meetings->met.at[meetings->next_met++];
    return true;
}
