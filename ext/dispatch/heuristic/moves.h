/* The moves of the local search: remove and insert (Schrimpf et al., 2000), each time in another
 * style. The estimates are too rough for any one style to be right. */
#ifndef RAIL_DISPATCH_HEURISTIC_MOVES_H
#define RAIL_DISPATCH_HEURISTIC_MOVES_H

#include "dispatch/heuristic/insertion.h"
#include "dispatch/heuristic/removal.h"

typedef struct {
    TrainInserter *inserter;
    const uint32_t *anchor;      /* that of FirstPlan */
    const int64_t *usual_routes; /* NULL, or by operation: NEVER off the routes to prefer */
    uint64_t *random;
} RouteMover;

/* Both start from a plan. After them the caller commits or undoes; if they are false, it must undo.
 */

/* Replaces a stretch in the routes of a few trains, and leaves the last propagation to the caller.
 * It may give up on the way, once the cost is above `most`. */
bool mover_replace(const RouteMover *mover, RouteSpot spot, int64_t most);

/* Sends a train through with little regard for the others. A train that has been parked
 * for long gets out in no other way: each step alone costs too much. */
bool mover_kick(const RouteMover *mover, uint32_t train);

#endif
