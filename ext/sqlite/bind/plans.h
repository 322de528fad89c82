/* The planning functions, and the tables and window that they read. */
#ifndef RAIL_SQLITE_BIND_PLANS_H
#define RAIL_SQLITE_BIND_PLANS_H

#include "plan/window.h"
#include "sqlite/bind/holds.h"
#include "sqlite/function.h"

extern const Function FREE_SLOTS, CAPACITY_COMPRESS, TRACK_ASSIGN;

#define PLAN_PARAMETERS &ARG_PERIOD, &ARG_MARGIN, &ARG_CLOSED, &ARG_UNIT

typedef struct {
    Holds source, request;
    PlanWindow window;
} Plan;

/* Reads the source, and the table that `request` names unless that is NULL, on one scale. */
bool read_plan(Call *call, const Parameter *request, Plan *plan);

/* Fails if a train of the source has several paths. */
bool require_one_path(const Call *call, const Holds *holds);

#endif
