/* rail_version(), rail_time(text) and rail_clock(seconds). */
#ifndef RAIL_SQLITE_HOST_SCALARS_H
#define RAIL_SQLITE_HOST_SCALARS_H

#include "sqlite/host/host.h"

int scalars_register(sqlite3 *db);

/* Whether the connection has them already, with this rail_version(). */
bool scalars_are_of_this_version(sqlite3 *db);

#endif
