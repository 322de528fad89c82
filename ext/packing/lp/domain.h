/* The domain of a node, which is what may still be chosen: propagation and reduced-cost fixing. */
#ifndef RAIL_PACKING_LP_DOMAIN_H
#define RAIL_PACKING_LP_DOMAIN_H

#include "packing/lp/dual_bound.h"

bool domain_create(Domain *domain, Pool *pool, const Items *items);
void domain_copy(Domain *to, const Domain *from, const Items *items);

/* Keeps only what can be in a choice whose dual bound reaches `target`. Returns how many go. */
uint32_t domain_fix_by_reduced_cost(Domain *domain, const Items *items, const DualBound *dual,
                                    int64_t target);

/* Drops the items that exclude all that is left of a group that must run. False if that leaves such
 * a group nothing, and on failure. */
bool domain_propagate(Domain *domain, const Graph *graph, Budget *budget);

#endif
