/* The rule that trains keep their headways, on every track. Exact with delays and with a period. */
#ifndef RAIL_HEADWAY_SPACING_H
#define RAIL_HEADWAY_SPACING_H

#include "choose/rule.h"
#include "headway/departures.h"

/* For options of the departures' roster, in which a path need not have a departure. A step of delay
 * is `delay_step` ticks. The place of a clash is the track. NULL on failure. */
Rule *spacing_rule(Pool *pool, const Departures *departures, int64_t delay_step);

/* Lowers `start`, by train, to the tick of each train's first departure: see Question.start. */
void spacing_note_starts(const Departures *departures, int64_t *start);

#endif
