/* A local search for a plan with fewer rounds. A waiting train takes the path and round where it
 * pushes out the least, and those it pushes out wait in turn. A train counts for more each time
 * that happens to it (the conflict optimiser of Crombez, da Fonseca, Gerard and Gonzalez-Lorenzo).
 * Its memory is linear in the junction. */
#ifndef RAIL_SELECT_JUNCTION_CONFLICT_OPTIMISER_H
#define RAIL_SELECT_JUNCTION_CONFLICT_OPTIMISER_H

#include "select/junction/round_plan.h"

/* Looks for a plan of `count` rounds, at least 1 and fewer than it has, until the budget ends.
 * True if it has replaced the plan. */
bool conflict_optimiser_run(RoundPlan *plan, uint32_t count, Budget *budget, uint64_t *random);

#endif
