/* The constraint that two trains do not hold one resource at the same time. */
#ifndef RAIL_CONFLICT_OCCUPANCY_CONSTRAINT_H
#define RAIL_CONFLICT_OCCUPANCY_CONSTRAINT_H

#include "conflict/constraint.h"
#include "timetable/itinerary.h"

/* The itineraries are those of lazy holds, with their own runs found. `step` is the delay of one
 * step, in ticks. Fails if a delayed hold would end past 64 bits. */
Constraint *occupancy_constraint(Pool *pool, const Itineraries *itineraries, const Options *options,
                                 int64_t step);

/* For Problem.start: the mean time of each train's holds, over all its options. NULL on
 * failure. */
int64_t *occupancy_typical_times(Pool *pool, const Itineraries *itineraries, const Options *options,
                                 int64_t step);

#endif
