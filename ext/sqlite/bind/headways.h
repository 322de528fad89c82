/* The loader of every function that reads `headways`. */
#ifndef RAIL_SQLITE_BIND_HEADWAYS_H
#define RAIL_SQLITE_BIND_HEADWAYS_H

#include "headway/headways.h"
#include "sqlite/call.h"

/* Reads the call's source. With `faults`, they are collected and the result is of no use. */
Headways *read_headways(Call *call, Faults *faults);

#endif
