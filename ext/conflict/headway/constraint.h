/* The constraint that trains keep their headways, on every track. Exact with delays and periods. */
#ifndef RAIL_CONFLICT_HEADWAY_CONSTRAINT_H
#define RAIL_CONFLICT_HEADWAY_CONSTRAINT_H

#include "conflict/constraint.h"
#include "conflict/headway/departures.h"

/* For options of the departures' roster, in which a path need not have a departure. A step of delay
 * is `delay_step` ticks. The place of a clash is the track. NULL on failure. */
Constraint *headway_constraint(Pool *pool, const Departures *departures, int64_t delay_step);

/* Lowers `start`, by train, to the tick of each train's first departure: see Problem.start. */
void headway_note_starts(const Departures *departures, int64_t *start);

#endif
