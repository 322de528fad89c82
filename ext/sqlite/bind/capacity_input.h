/* The planning functions, and the tables and window that they read. */
#ifndef RAIL_SQLITE_BIND_CAPACITY_INPUT_H
#define RAIL_SQLITE_BIND_CAPACITY_INPUT_H

#include "capacity/window.h"
#include "sqlite/bind/allocations_input.h"
#include "sqlite/vtab/function.h"

extern const Function FREE_SLOTS, CAPACITY_COMPRESS, TRACK_ASSIGN;

#define CAPACITY_PARAMETERS &ARG_PERIOD, &ARG_MARGIN, &ARG_CLOSED, &ARG_UNIT

typedef struct {
    Holds source, request;
    TimeWindow window;
} CapacityInput;

/* Reads the source, and the table that `request` names unless that is NULL, on one scale. */
bool read_capacity_input(Call *call, const Parameter *request, CapacityInput *plan);

/* Fails if a train of the source has several paths. */
bool require_one_path(const Call *call, const Holds *holds);

#endif
