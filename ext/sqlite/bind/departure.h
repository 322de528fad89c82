/* What rail_check needs of the departure_* functions. */
#ifndef RAIL_SQLITE_BIND_DEPARTURE_H
#define RAIL_SQLITE_BIND_DEPARTURE_H

#include "sqlite/vtab/parameter.h"

/* With it, rail_check also finds the tracks and types of departures that have no headways. */
extern const Parameter ARG_CHECKED_HEADWAYS;

#endif
