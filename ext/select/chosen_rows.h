/* The rows of the chosen paths, at their delays. */
#ifndef RAIL_SELECT_CHOSEN_ROWS_H
#define RAIL_SELECT_CHOSEN_ROWS_H

#include "select/solution.h"
#include "timetable/holds.h"

/* Turns the rows that the holds have kept into those, in the order of train, start and resource.
 * `step` is the delay of one step, in ticks. */
bool chosen_rows_apply(Holds *holds, const Solution *solution, int64_t step, Context *context);

#endif
