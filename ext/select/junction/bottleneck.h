/* A heaviest set of disjoint paths in linear time, where a few busy switches decide everything.
 *
 * At most one path passes a vertex, and at most one runs for a train. So if each path is counted
 * under one vertex or its train, the heaviest under each add up to a bound. */
#ifndef RAIL_SELECT_JUNCTION_BOTTLENECK_H
#define RAIL_SELECT_JUNCTION_BOTTLENECK_H

#include "conflict/junction/junction.h"

/* Fills the empty set `chosen` greedily, and is true if that meets such a bound. */
bool bottleneck_choose(const Junction *junction, const int64_t *weight, Pool *pool, Word *chosen);

#endif
