/* Chooses what a move takes out: a stretch of time from the routes of a few trains that meet. */
#ifndef RAIL_DISPATCH_HEURISTIC_REMOVAL_H
#define RAIL_DISPATCH_HEURISTIC_REMOVAL_H

#include "dispatch/heuristic/route_network.h"

enum { MOST_CUTS = 12 };

typedef struct {
    RouteCut cuts[MOST_CUTS]; /* of different trains */
    uint32_t count;
} RouteCuts;

typedef struct {
    uint32_t trains;       /* at most */
    int64_t before, after; /* moments around the chosen event; NEVER for all */
    int64_t first, last;   /* moments between which it tries to find that event */
    bool seeks_delay;      /* begin where a costly train, or one that it waits for, is held up */
} RemovalStyle;

/* Where the costliest of a few trains that cost anything is held up, or else any of its events. */
uint32_t removal_late_event(RouteNetwork *network, uint32_t candidates, uint64_t *random);

RouteCut removal_of_train(RouteNetwork *network, const uint32_t *anchor, uint32_t train);

/* For a network that holds a plan. `anchor` is that of FirstPlan. */
RouteCuts removal_choose(RouteNetwork *network, const uint32_t *anchor, RemovalStyle style,
                         uint64_t *random);

#endif
