/* The table-valued functions. Each file of this folder binds one family to its algorithms. */
#ifndef RAIL_SQLITE_BIND_FUNCTIONS_H
#define RAIL_SQLITE_BIND_FUNCTIONS_H

#include "sqlite/function.h"

extern const Function CONFLICT_CLIQUES, CONFLICT_MEMBERS, CONFLICT_PAIRS;
extern const Function HEADWAY_CLIQUES, HEADWAY_MEMBERS, HEADWAY_CHECK;
extern const Function RAIL_CHECK;

#endif
