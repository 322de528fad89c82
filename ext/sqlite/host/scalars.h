/* rail_version(), rail_time(text), rail_clock(seconds) and rail_error(). */
#ifndef RAIL_SQLITE_HOST_SCALARS_H
#define RAIL_SQLITE_HOST_SCALARS_H

#include "sqlite/host/host.h"

int scalars_register(Connection *connection);

/* Whether the connection has them already, with this rail_version(). */
bool scalars_are_of_this_version(sqlite3 *db);

#endif
