/* The quick estimates of the largest independent set, which are of the family of graphs. */
#ifndef RAIL_SQLITE_BIND_ESTIMATES_H
#define RAIL_SQLITE_BIND_ESTIMATES_H

#include "sqlite/function.h"

extern const Function MIS_GREEDY, MIS_LEVELS, MIS_BOUNDS;

#endif
