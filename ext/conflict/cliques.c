#include "conflict/cliques.h"

bool cliques_start(Cliques *cliques, Pool *pool, const Holds *holds, uint32_t resource,
                   bool all_cliques) {
    Timeline *timeline = &cliques->timeline;
    cliques->pool = pool;
    cliques->number = 0;
    if (!timeline_load(timeline, pool, holds, resource))
        return false;
    return holds->period ? circle_start(&cliques->circle, pool, timeline, resource, all_cliques)
                         : sweep_start(&cliques->sweep, pool, timeline, &timeline->spans);
}

bool cliques_next(Cliques *cliques) {
    Sweep *sweep = &cliques->sweep;
    cliques->number++;
    if (cliques->timeline.holds->period)
        return circle_next(&cliques->circle, &cliques->clique);
    while (sweep_next(sweep)) {
        if (sweep_set_has_rivals(sweep)) {
            cliques->clique = (Clique){true, sweep_set_start(sweep), sweep_set_end(sweep),
                                       (uint32_t)sweep->open.count};
            return true;
        }
    }
    return false;
}

const Indices *cliques_members(Cliques *cliques) {
    if (cliques->timeline.holds->period)
        return circle_members(&cliques->circle);
    Indices *members = &cliques->members;
    members->count = cliques->clique.size;
    if (!array_reserve(cliques->pool, members, members->count))
        return NULL;
    for (size_t i = 0; i < members->count; i++)
        members->at[i] = cliques->sweep.open.at[i].span;
    return sort_indices(cliques->pool->context, members->at, members->count) ? members : NULL;
}

void cliques_release(Cliques *cliques) {
    circle_release(&cliques->circle);
}
