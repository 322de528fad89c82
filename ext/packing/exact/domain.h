/* Draws the consequences of a branch, and of the prices, for what may still be chosen. */
#ifndef RAIL_PACKING_EXACT_DOMAIN_H
#define RAIL_PACKING_EXACT_DOMAIN_H

#include "packing/lp/dual_bound.h"

bool leeway_create(Leeway *leeway, Pool *pool, const Items *items);
void leeway_copy(Leeway *to, const Leeway *from, const Items *items);

/* Keeps only what can be part of a choice whose bound in the tariff reaches `target`. */
void leeway_reach(Leeway *leeway, const Items *items, const Tariff *tariff, int64_t target);

/* Drops the items that exclude all that is left of a group that must run. False if that leaves such
 * a group nothing, and on failure. */
bool leeway_propagate(Leeway *leeway, const Graph *graph, Budget *budget);

#endif
