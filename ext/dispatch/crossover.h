/* Partition crossover (Whitley, Hains and Howe, 2009). The events in which two plans differ fall
 * into groups that do not touch each other, and each group is taken from the plan in which it costs
 * less. So a gain in the morning survives a loss in the evening, and a change that gains nothing
 * is taken back. */
#ifndef RAIL_DISPATCH_CROSSOVER_H
#define RAIL_DISPATCH_CROSSOVER_H

#include "dispatch/plan.h"

/* For two valid plans. `child` holds the one that wins ties, and gets a valid plan that costs no
 * more than either. Its events need not be as early as their order allows. False on failure. */
bool plan_cross(Plan *child, const Plan *other, const JobShop *shop, Context *context);

#endif
