/* Takes needless waiting out of a plan, towards an active schedule (Giffler and Thompson): a train
 * moves into earlier gaps on its route where that pushes no other. The searches see only costs, and
 * so may leave a train with time to spare behind one that comes much later. */
#ifndef RAIL_DISPATCH_HEURISTIC_LEFT_SHIFT_H
#define RAIL_DISPATCH_HEURISTIC_LEFT_SHIFT_H

#include "dispatch/plan.h"
#include "search/budget.h"

/* For a valid plan, whose cost does not rise. False on failure. */
bool left_shift(Plan *plan, const JobShop *shop, Budget *budget);

#endif
