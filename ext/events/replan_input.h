/* Reads the table `plan` as the start for a problem that may have changed since. */
#ifndef RAIL_EVENTS_REPLAN_INPUT_H
#define RAIL_EVENTS_REPLAN_INPUT_H

#include "events/operations.h"
#include "events/replan.h"

/* Rows of trains and operations that are gone are left out. Fails where the plan could be read in
 * two ways, or its past cannot stay as it is. The table may be absent. */
bool replan_read(Replan *replan, const Operations *operations, Table *table, bool keeps_order);

#endif
