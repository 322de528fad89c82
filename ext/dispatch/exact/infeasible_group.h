/* Shrinks trains that cannot all run to a few that already cannot (a minimal unsatisfiable subset,
 * if the budget lasts). It takes twice as many suspects until they cannot run, and then drops runs
 * of trains that halve. Each question goes to a fresh search. */
#ifndef RAIL_DISPATCH_EXACT_INFEASIBLE_GROUP_H
#define RAIL_DISPATCH_EXACT_INFEASIBLE_GROUP_H

#include "dispatch/exact/core_guided.h"
#include "search/budget.h"

/* For a job shop that `proof` has shown to have no plan. Sets `waits_for` as DispatchResult has it.
 * False on failure. */
bool infeasible_group_find(const JobShop *shop, const CoreGuided *proof, uint32_t *waits_for,
                           Budget *budget);

#endif
