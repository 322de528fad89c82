/* Branch and bound on bitsets, for small dense graphs.
 *
 * At each node the candidates are covered by cliques, greedily, splitting an item's weight among
 * several. The weights of the cliques so far bound the items that they cover whole, so only the
 * items covered last are branched on (the colouring bound of Tomita and of San Segundo, with
 * weights as by Warren and Hicks). Exponential at worst; O(n^2 / 64) for a node without weights. */
#ifndef RAIL_PACKING_EXACT_BRANCH_AND_BOUND_H
#define RAIL_PACKING_EXACT_BRANCH_AND_BOUND_H

#include "packing/incumbent.h"

/* The matrix takes the square of this in bits. */
enum { MAX_BRANCH_ITEMS = 30000 };

typedef struct BranchAndBound BranchAndBound;

/* NULL also if the budget ends. */
BranchAndBound *branch_and_bound_create(Pool *pool, const Graph *graph, Budget *budget);

/* A bound on the choices that it has not ruled out, once it has run. */
int64_t branch_and_bound_bound(const BranchAndBound *search);

/* Searches on from where the last budget ended, and improves the incumbent and its bound. */
bool branch_and_bound_run(BranchAndBound *search, Incumbent *incumbent, Budget *budget);

#endif
