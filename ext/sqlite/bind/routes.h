/* The loaders of the functions that read `paths` and `terminals`. With `faults`, those are
 * collected. */
#ifndef RAIL_SQLITE_BIND_ROUTES_H
#define RAIL_SQLITE_BIND_ROUTES_H

#include "sqlite/call.h"
#include "vdp/routes.h"

Routes *read_routes(Call *call, Faults *faults);

/* Checks the terminals, and against the routes if those are not NULL. */
bool read_terminals(Call *call, const Parameter *parameter, const Routes *routes, Faults *faults);

#endif
