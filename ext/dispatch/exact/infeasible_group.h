/* Shrinks trains that cannot all run to a few that already cannot (a minimal unsatisfiable subset,
 * if the budget lasts). It drops runs of trains that halve, and asks a fresh search each time. */
#ifndef RAIL_DISPATCH_EXACT_INFEASIBLE_GROUP_H
#define RAIL_DISPATCH_EXACT_INFEASIBLE_GROUP_H

#include "dispatch/job_shop.h"
#include "search/budget.h"

/* For a job shop without any plan. Sets `waits_for` as DispatchResult has it. False on failure. */
bool infeasible_group_find(const JobShop *shop, uint32_t *waits_for, Budget *budget);

#endif
