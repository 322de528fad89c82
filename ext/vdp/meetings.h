/* Each pair of paths of different trains that share a vertex, by the first path and then the
 * second. O(shared vertices of all pairs), in memory for the paths alone. */
#ifndef RAIL_VDP_MEETINGS_H
#define RAIL_VDP_MEETINGS_H

#include "vdp/routes.h"

/* Starts zeroed, and can be started again. */
typedef struct {
    Pool *pool;
    const Routes *routes;
    uint32_t a, b;
    uint32_t next_a;
    Indices met; /* by a, rising */
    size_t next_met;
    uint32_t *first_met; /* by path: the first vertex along a that it shares, or NONE */
} Meetings;

bool meetings_start(Meetings *meetings, Pool *pool, const Routes *routes);
bool meetings_next(Meetings *meetings);

static inline uint32_t meetings_vertex(const Meetings *meetings) {
    return meetings->first_met[meetings->b];
}

#endif
