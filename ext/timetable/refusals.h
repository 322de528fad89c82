/* Holds for which the answer would likely be wrong: a conflict between days or scenarios, and one
 * that is hidden by a share_group such as 'NULL', which is an export's word for none. */
#ifndef RAIL_TIMETABLE_REFUSALS_H
#define RAIL_TIMETABLE_REFUSALS_H

#include "timetable/holds.h"

bool refusals_may_apply(const Table *table);

/* For a table whose times are ticks, with the margin added. Reports the first; but with
 * `refuses_late` it keeps one for each resource, since the answers for the others are right. */
bool refusals_find(Holds *holds, Table *table, const HoldOptions *options);

/* Fails if one was kept for the resource. */
bool refusals_check(const Holds *holds, uint32_t resource, Context *context);

#endif
