/* Frontier dynamic programming along the order of the groups.
 *
 * A train meets only its neighbours in time, so all that matters about the groups decided so far is
 * which later items they block. Choices that block the same are merged. One is dropped if another
 * is worth as much and blocks less (dominance), or if the prices show that it cannot beat the
 * incumbent. If no border has more than `width` states left, the result is optimal; otherwise it is
 * a beam search, and the best state given up bounds the rest. Exact in any order, but quick only
 * where few groups cross each border. */
#ifndef RAIL_PACKING_EXACT_FRONTIER_DP_H
#define RAIL_PACKING_EXACT_FRONTIER_DP_H

#include "packing/lp/dual_bound.h"

/* What tells how near a proof is, long before the bound does. */
typedef struct {
    double whole;     /* the part of the borders at which the width was enough */
    double blockable; /* items, at an average border */
} FrontierReport;

/* For a dual bound of cliques alone. A failure is left in the context. */
FrontierReport frontier_dp_run(const Graph *graph, const DualBound *dual, uint32_t width,
                               Incumbent *incumbent, Budget *budget);

#endif
