/* The conflict cliques of one resource, in time order: the maximal cliques of its holds, less
 * those in which nothing conflicts. */
#ifndef RAIL_CONFLICT_OCCUPANCY_CLIQUES_H
#define RAIL_CONFLICT_OCCUPANCY_CLIQUES_H

#include "conflict/occupancy/circle.h"

/* Starts zeroed, and can be started again for another resource. */
typedef struct {
    Timeline timeline;
    Sweep sweep;
    Circle circle;
    Clique on_circle;
    int64_t number; /* of the current clique, from 1 */
} Cliques;

bool cliques_start(Cliques *cliques, Pool *pool, const Holds *holds, uint32_t resource,
                   bool all_cliques);
bool cliques_next(Cliques *cliques);
Clique cliques_current(const Cliques *cliques);

/* For less than the whole of it. */
static inline uint32_t cliques_size(const Cliques *cliques) {
    return cliques->timeline.holds->period ? cliques->on_circle.size : cliques->sweep.set.size;
}

/* The current clique as spans of the timeline, in rising order. NULL on failure. They take
 * time to list, and so are left until they are asked for. */
const Indices *cliques_members(Cliques *cliques);

void cliques_release(Cliques *cliques);

#endif
