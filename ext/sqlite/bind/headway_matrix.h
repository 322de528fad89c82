/* The functions of HEADWAY_FAMILY that look at a matrix itself, not at its graph. */
#ifndef RAIL_SQLITE_BIND_HEADWAY_MATRIX_H
#define RAIL_SQLITE_BIND_HEADWAY_MATRIX_H

#include "sqlite/vtab/function.h"

extern const Function HEADWAY_CHECK, HEADWAY_REPAIR;

#endif
