#include "conflict/occupancy/cliques.h"

bool cliques_start(Cliques *cliques, Pool *pool, const Holds *holds, uint32_t resource,
                   bool all_cliques) {
    Timeline *timeline = &cliques->timeline;
    cliques->number = 0;
    cliques->sweep.wants_rivals = true;
    if (!timeline_load(timeline, pool, holds, resource))
        return false;
    return holds->period ? circle_start(&cliques->circle, pool, timeline, resource, all_cliques)
                         : sweep_start(&cliques->sweep, pool, timeline, &timeline->spans);
}

bool cliques_next(Cliques *cliques) {
    cliques->number++;
    return cliques->timeline.holds->period ? circle_next(&cliques->circle, &cliques->on_circle)
                                           : sweep_next(&cliques->sweep);
}

Clique cliques_current(const Cliques *cliques) {
    const Sweep *sweep = &cliques->sweep;
    if (cliques->timeline.holds->period)
        return cliques->on_circle;
    return (Clique){true, sweep_start_of(sweep, &sweep->set), sweep_end_of(sweep, &sweep->set),
                    sweep->set.size};
}

const Indices *cliques_members(Cliques *cliques) {
    return cliques->timeline.holds->period ? circle_members(&cliques->circle)
                                           : sweep_members(&cliques->sweep);
}

void cliques_release(Cliques *cliques) {
    circle_release(&cliques->circle);
}
