/* What the functions that read `paths` and `terminals` have in common. */
#ifndef RAIL_SQLITE_BIND_VDP_H
#define RAIL_SQLITE_BIND_VDP_H

#include "conflict/junction/site.h"
#include "sqlite/vtab/function.h"

extern const Parameter ARG_TERMINALS;
extern const Function VDP_DECIDE, VDP_ROUNDS, VDP_CLASSIFY;

/* The source, and the terminals if they are named. NULL on failure. */
const Site *read_site(Call *call);

#endif
