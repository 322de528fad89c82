/* The arguments and the loader of every function that reads `allocations`. */
#ifndef RAIL_SQLITE_BIND_HOLDS_H
#define RAIL_SQLITE_BIND_HOLDS_H

#include "conflict/holds.h"
#include "sqlite/call.h"

extern const Parameter ARG_ONLY_RESOURCE, ARG_MARGIN, ARG_CLOSED;

/* Reads the call's source. With `faults`, they are collected and no holds are built. */
Holds *read_holds(Call *call, Faults *faults);

#endif
