/* Gives a route to the trains that an earlier plan lacks, or whose route has been closed. */
#ifndef RAIL_EVENTS_REPLAN_ROUTES_H
#define RAIL_EVENTS_REPLAN_ROUTES_H

#include "dispatch/plan.h"

/* Whether the operations with a start that is not NEVER are one route of the train. */
bool is_whole_route(const JobShop *shop, const int64_t *starts, uint32_t train);

/* Where the events of such a train go in the order. */
typedef enum {
    PLACE_BY_TIME, /* which may be a deadlock */
    PLACE_LAST     /* from `now` on, which is none unless the train is on its way */
} RoutePlacing;

/* Writes whole routes for plan_keep_order(). Each keeps as many of the given events as it can, and
 * is otherwise the quickest. `given` is in order of time, and each train's events in that of its
 * operations. */
bool routes_complete(Plan *whole, const Plan *given, const JobShop *shop, RoutePlacing placing,
                     int64_t now, Context *context);

#endif
