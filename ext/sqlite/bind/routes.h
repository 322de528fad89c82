/* What the functions that read `paths` and `terminals` have in common. */
#ifndef RAIL_SQLITE_BIND_ROUTES_H
#define RAIL_SQLITE_BIND_ROUTES_H

#include "sqlite/function.h"
#include "vdp/site.h"

extern const Parameter ARG_TERMINALS;
extern const Function VDP_DECIDE, VDP_ROUNDS, VDP_CLASSIFY;

/* The source, and the terminals if they are named. NULL on failure. */
const Site *read_site(Call *call);

#endif
