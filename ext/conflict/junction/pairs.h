/* The conflicting pairs of paths, which are of different trains and share a vertex, by the first
 * path and then the second. O(shared vertices of all pairs), in memory for the paths alone. */
#ifndef RAIL_CONFLICT_JUNCTION_PAIRS_H
#define RAIL_CONFLICT_JUNCTION_PAIRS_H

#include "conflict/junction/routes.h"

/* Starts zeroed, and can be started again. */
typedef struct {
    Pool *pool;
    const Routes *routes;
    uint32_t a, b;
    uint32_t next_a;
    Indices met; /* by a, rising */
    size_t next_met;
    uint32_t *first_met; /* by path: the first vertex along a that it shares, or NONE */
} PathPairs;

bool path_pairs_start(PathPairs *pairs, Pool *pool, const Routes *routes);
bool path_pairs_next(PathPairs *pairs);

static inline uint32_t path_pairs_vertex(const PathPairs *pairs) {
    return pairs->first_met[pairs->b];
}

#endif
