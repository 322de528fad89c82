/* A plan of last resort, in linear time: each train takes its quickest route, and on every resource
 * the trains keep the order in which they begin. That cannot deadlock. */
#ifndef RAIL_DISPATCH_SERIAL_PLAN_H
#define RAIL_DISPATCH_SERIAL_PLAN_H

#include "dispatch/plan.h"

/* Leaves the plan as it is if that misses a `latest` or a link. False on failure. */
bool serial_plan_find(Plan *plan, const JobShop *shop, Context *context);

#endif
