/* rail_version(), rail_time(text) and rail_clock(seconds). */
#ifndef RAIL_SQLITE_SCALARS_H
#define RAIL_SQLITE_SCALARS_H

#include "sqlite/host.h"

int scalars_register(sqlite3 *db);

#endif
