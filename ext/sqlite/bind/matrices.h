/* The functions of HEADWAY_FAMILY that look at a matrix itself, not at its graph. */
#ifndef RAIL_SQLITE_BIND_MATRICES_H
#define RAIL_SQLITE_BIND_MATRICES_H

#include "sqlite/function.h"

extern const Function HEADWAY_CHECK, HEADWAY_REPAIR;

#endif
