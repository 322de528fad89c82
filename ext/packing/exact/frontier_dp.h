/* Frontier dynamic programming along the order of the groups.
 *
 * A train meets only its neighbours in time, so all that matters about the groups decided so far is
 * which later items they block. Choices that block the same are merged, and those that the prices
 * show cannot beat the incumbent are dropped. If no border has more than `width` states left, the
 * result is optimal; otherwise it is a beam search, and the best state given up bounds the rest.
 * Exact in any order, but quick only where few groups cross each border. */
#ifndef RAIL_PACKING_EXACT_FRONTIER_DP_H
#define RAIL_PACKING_EXACT_FRONTIER_DP_H

#include "packing/lp/dual_bound.h"

/* For a dual bound of cliques alone. */
bool frontier_dp_run(const Graph *graph, const DualBound *dual, uint32_t width,
                     Incumbent *incumbent, Budget *budget);

#endif
