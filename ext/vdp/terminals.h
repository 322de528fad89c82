/* The order of the terminals around the outer face of a junction. */
#ifndef RAIL_VDP_TERMINALS_H
#define RAIL_VDP_TERMINALS_H

#include "vdp/routes.h"

/* No terminal has two positions, and no position two terminals. */
bool terminals_check(Table *terminals);

/* Every path has a seq, and both its ends are terminals. */
bool terminals_check_routes(const Table *terminals, const Routes *routes);

#endif
