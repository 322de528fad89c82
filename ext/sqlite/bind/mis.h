/* The quick estimates of the largest independent set, which are of the family of graphs. */
#ifndef RAIL_SQLITE_BIND_MIS_H
#define RAIL_SQLITE_BIND_MIS_H

#include "sqlite/vtab/function.h"

extern const Function MIS_GREEDY, MIS_LEVELS, MIS_BOUNDS;

#endif
