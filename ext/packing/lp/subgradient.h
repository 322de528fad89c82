/* Lagrangian relaxation of the cells by the subgradient method, for a packing that is too large to
 * be a graph.
 *
 * The bound is that of dual_bound.h, and as exact, with the cells for cliques: a run pays a
 * difference of two prefix sums. The prices follow a smoothed subgradient, with Polyak's step. Now
 * and then they also order a greedy choice. O(runs + cells) for an iteration. */
#ifndef RAIL_PACKING_LP_SUBGRADIENT_H
#define RAIL_PACKING_LP_SUBGRADIENT_H

#include "packing/incumbent.h"

/* Improves the incumbent and its bound until the budget ends or the steps have become too small. */
bool subgradient_run(const Packing *packing, Incumbent *incumbent, Budget *budget);

#endif
