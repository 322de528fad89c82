/* Delay propagation: the earliest times for given routes and orders. These are longest paths, found
 * in linear time along the strong components of the plan's graph (Tarjan), since links of no length
 * may form a circle. */
#ifndef RAIL_DISPATCH_KEEP_ORDER_H
#define RAIL_DISPATCH_KEEP_ORDER_H

#include "dispatch/plan.h"
#include "search/verdict.h"

/* Keeps the routes, the order in which trains take each resource, and the breakable links that the
 * plan's times keep. Makes each event as early as those allow, sorts the events and sets the cost,
 * which for a valid plan does not rise. The plan needs whole routes, but no valid times.
 *
 * No if a `latest` is missed or the orders close a cycle. The plan changes only for yes. */
Verdict plan_keep_order(Plan *plan, const JobShop *shop, Context *context);

/* The same, and for no it marks the trains on the cycle, or on the path to the missed `latest`.
 * `is_stuck` is by train, and starts false. */
Verdict plan_keep_order_or_blame(Plan *plan, const JobShop *shop, Context *context, bool *is_stuck);

#endif
