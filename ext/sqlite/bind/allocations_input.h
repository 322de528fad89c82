/* The arguments and the loader of every function that reads `allocations`. */
#ifndef RAIL_SQLITE_BIND_ALLOCATIONS_INPUT_H
#define RAIL_SQLITE_BIND_ALLOCATIONS_INPUT_H

#include "sqlite/vtab/function.h"
#include "timetable/holds.h"

extern const Parameter ARG_ONLY_RESOURCE, ARG_MARGIN, ARG_CLOSED, ARG_MAX_DELAY, ARG_DELAY_COST;

HoldOptions hold_options_of(const Call *call);

/* Reads the source, and builds the holds on a scale of their own. */
Holds *read_holds(Call *call, HoldOptions options);

/* The same for a function whose groups are the resources. Where the call asks for
 * one, the holds may be of that alone. */
Holds *read_wanted_holds(Call *call, HoldOptions options);

/* For a function without a period that moves the rows. Their max_delay and the durations are on the
 * scale too. */
Holds *read_moving_holds(Call *call, const Quantity *durations, size_t count);

#define CAPACITY_PARAMETERS &ARG_PERIOD, &ARG_MARGIN, &ARG_CLOSED, &ARG_UNIT

/* Fails if a train of the source has several paths. */
bool require_one_path(const Call *call, const Holds *holds);

#endif
