#include "conflict/cliques.h"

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
    Sweep *sweep = &cliques->sweep;
    cliques->number++;
    if (cliques->timeline.holds->period)
        return circle_next(&cliques->circle, &cliques->clique);
    while (sweep_next(sweep)) {
        const SweepSet *set = &sweep->set;
        if (set->has_rivals) {
            cliques->clique =
                (Clique){true, sweep_start_of(sweep, set), sweep_end_of(sweep, set), set->size};
            return true;
        }
    }
    return false;
}

const Indices *cliques_members(Cliques *cliques) {
    return cliques->timeline.holds->period ? circle_members(&cliques->circle)
                                           : sweep_members(&cliques->sweep);
}

void cliques_release(Cliques *cliques) {
    circle_release(&cliques->circle);
}
