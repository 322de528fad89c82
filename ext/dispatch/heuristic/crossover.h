/* Partition crossover (Whitley, Hains and Howe, 2009). The events in which two plans differ fall
 * into groups that do not touch each other, and each group is taken from the plan in which it costs
 * less. So a gain in the morning survives a loss in the evening, and a change that gains nothing
 * is taken back. */
#ifndef RAIL_DISPATCH_HEURISTIC_CROSSOVER_H
#define RAIL_DISPATCH_HEURISTIC_CROSSOVER_H

#include "dispatch/heuristic/route_network.h"

/* Both plans are a moment or NEVER for each operation. `child` holds the one that wins ties, and
 * gets a valid plan that costs no more than either. The network only lends its lengths. */
bool routes_cross(const RouteNetwork *network, int64_t *child, const int64_t *other,
                  Context *context);

#endif
