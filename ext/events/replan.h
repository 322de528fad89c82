/* Dispatching from an earlier plan, after the problem has changed. */
#ifndef RAIL_EVENTS_REPLAN_H
#define RAIL_EVENTS_REPLAN_H

#include "dispatch/solve.h"

typedef struct {
    /* Its events are in order of time, and those of a train in that of its operations. It may lack
     * trains and parts of routes, and from `now` on it need not be valid. */
    Plan earlier;
    int64_t now;      /* what is before it has happened. 0 if nothing has */
    bool keeps_order; /* no search: every train then needs a whole route */
} Replan;

/* As dispatch_solve(), for a result that has no plan yet. It is never worse than with the order
 * kept. With `keeps_order` the bound still holds for all routes and orders, but NEVER only says
 * that these cannot be kept. */
bool replan_solve(DispatchResult *result, Pool *pool, const JobShop *shop, const Replan *replan,
                  Solver *solver);

#endif
