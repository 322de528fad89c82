/* The rows of the chosen paths, at their delays. */
#ifndef RAIL_SCHEDULE_TIMETABLE_H
#define RAIL_SCHEDULE_TIMETABLE_H

#include "choose/choice.h"
#include "conflict/holds.h"

/* Turns the rows that the holds have kept into those, in the order of train, start and resource.
 * `step` is the delay of one step, in ticks. */
bool timetable_apply(Holds *holds, const Choice *choice, int64_t step, Context *context);

#endif
