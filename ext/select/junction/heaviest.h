/* The heaviest set of disjoint paths of one junction. */
#ifndef RAIL_SELECT_JUNCTION_HEAVIEST_H
#define RAIL_SELECT_JUNCTION_HEAVIEST_H

#include "colouring/fractional_bound.h"
#include "conflict/junction/conflict_matrix.h"

/* By dynamic programming over a transitive order, or over the chords if the order has them.
 * `weight` is by path; those of no weight are taken too where they fit. False also at a limit. */
bool heaviest_in_order(const ConflictMatrix *order, const int64_t *weight, Budget *budget,
                       List *paths);

/* For asking again and again with other weights. */
typedef struct {
    HeaviestSet set; /* of paths, beside which no other fits. Its `weight` may be NULL for 1 each */
    const Junction *junction;
    const ConflictMatrix *order; /* a transitive one; or NULL, and the packing solver is asked */
    Solver *solver;              /* for its method and its random numbers */
    Packing packing;
    const char *solved_by;
} HeaviestPaths;

bool heaviest_create(HeaviestPaths *heaviest, Pool *pool, const Junction *junction,
                     const ConflictMatrix *order, Solver *solver);

#endif
