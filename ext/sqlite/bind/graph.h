/* graph_holes takes any graph, but is in HEADWAY_FAMILY: it is how Lukac's theorems are checked. */
#ifndef RAIL_SQLITE_BIND_GRAPH_H
#define RAIL_SQLITE_BIND_GRAPH_H

#include "sqlite/vtab/function.h"

extern const Function GRAPH_HOLES;

#endif
