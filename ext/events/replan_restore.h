/* Takes back the changes that gain nothing. A search wanders among plans of equal cost, but every
 * changed route or order is work for a dispatcher.
 *
 * The changes are taken back all at once, and where that costs something half by half, as in delta
 * debugging (Zeller): first groups that depend on each other, then stretches of one train, then
 * single detours. Each trial is one delay propagation. */
#ifndef RAIL_EVENTS_REPLAN_RESTORE_H
#define RAIL_EVENTS_REPLAN_RESTORE_H

#include "dispatch/plan.h"
#include "search/budget.h"

/* `plan` stays valid, and its cost does not rise. `earlier` has whole routes, or none for a train
 * that is new, and need not be valid. */
bool replan_restore(Plan *plan, const Plan *earlier, const JobShop *shop, Budget *budget);

#endif
