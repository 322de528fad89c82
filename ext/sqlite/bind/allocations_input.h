/* The arguments and the loader of every function that reads `allocations`. */
#ifndef RAIL_SQLITE_BIND_ALLOCATIONS_INPUT_H
#define RAIL_SQLITE_BIND_ALLOCATIONS_INPUT_H

#include "sqlite/vtab/call.h"
#include "timetable/holds.h"

extern const Parameter ARG_ONLY_RESOURCE, ARG_MARGIN, ARG_CLOSED;

HoldOptions hold_options_of(const Call *call);

/* Reads the call's source into a table of ALLOCATIONS. */
bool read_allocations(Call *call, Table *table);

/* Reads it, and builds the holds on a scale of their own. With `faults`, they are collected and no
 * holds are built. */
Holds *read_holds(Call *call, HoldOptions options, Faults *faults);

/* The same without faults, for a function whose groups are the resources. Where the call asks for
 * one, the holds may be of that alone. */
Holds *read_wanted_holds(Call *call, HoldOptions options);

#endif
