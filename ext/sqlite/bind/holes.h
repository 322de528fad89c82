/* graph_holes takes any graph, but is in HEADWAY_FAMILY: it is how Lukac's theorems are checked. */
#ifndef RAIL_SQLITE_BIND_HOLES_H
#define RAIL_SQLITE_BIND_HOLES_H

#include "sqlite/function.h"

extern const Function GRAPH_HOLES;

#endif
