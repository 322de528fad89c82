/* The maximal cliques of a matrix that satisfies the triangle inequality.
 *
 * "Departs earlier and does not conflict" is then an order (Lukac, Lemma 2.3), and the maximal
 * cliques are its maximal antichains. They match, one to one, the solutions of
 *
 *     end(j) = min over i of start(i) + H(i,j)        start(i) = max over j of end(j) - H(i,j)
 *
 * where type j has the times start(j)..end(j)-1, which may be none. A window also keeps the starts
 * from going below 0 and the ends from going past it. Call j tight for i where end(j) = start(i) +
 * H(i,j): the starts are a solution when each has a tight end, or is at the window's edge. They
 * are chosen type by type, each from the range that leaves this true of it and of those before
 * it. The last value of that range moves no end, so the search has no dead end. Without a window
 * the first type starts at 0.
 *
 * For n types: O(n^3) for each clique at worst, and O(n) on a fine grid; O(n^2) memory. */
#ifndef RAIL_CONFLICT_HEADWAY_MATRIX_TRIANGLE_H
#define RAIL_CONFLICT_HEADWAY_MATRIX_TRIANGLE_H

#include "base/pool.h"
#include "conflict/headway/matrix/matrix.h"

typedef struct {
    Context *context;
    const HeadwayMatrix *matrix;
    Times window;
    Times *starts;   /* by type: its start now, and the last that it will take */
    int64_t *ends;   /* row k has the ends that the first k starts allow */
    uint32_t placed; /* types that have a start */
} TriangleSearch;

bool triangle_start(TriangleSearch *search, Pool *pool, const HeadwayMatrix *matrix, Times window);

/* Writes a run for each type. Not to be called again after it has returned false. */
bool triangle_next(TriangleSearch *search, Times *clique);

#endif
