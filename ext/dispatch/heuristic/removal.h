/* Chooses what a move takes out: a stretch of time from the routes of a few trains that meet. */
#ifndef RAIL_DISPATCH_HEURISTIC_REMOVAL_H
#define RAIL_DISPATCH_HEURISTIC_REMOVAL_H

#include "dispatch/heuristic/route_network.h"

enum { MOST_CUTS = 12 };

typedef struct {
    RouteCut cuts[MOST_CUTS]; /* of different trains */
    uint32_t count;
} RouteCuts;

/* Where a move begins: an event, and a moment in the wait before it or its own. */
typedef struct {
    uint32_t event;
    int64_t moment;
} RouteSpot;

typedef struct {
    uint32_t trains;       /* at most */
    int64_t before, after; /* moments around the spot; NEVER for all */
} RemovalStyle;

/* Mostly where a costly train, or one that it waits for, is held up. In the range, if a few tries
 * find one there. */
RouteSpot removal_spot(RouteNetwork *network, MomentRange range, uint64_t *random);

/* Where the costliest of a few trains that cost anything is held up, or else any of its events. */
uint32_t removal_late_event(RouteNetwork *network, uint32_t candidates, uint64_t *random);

RouteCut removal_of_train(RouteNetwork *network, const uint32_t *anchor, uint32_t train);

/* For a network that holds a plan. `anchor` is that of FirstPlan. */
RouteCuts removal_choose(RouteNetwork *network, const uint32_t *anchor, RouteSpot spot,
                         RemovalStyle style, uint64_t *random);

#endif
