/* The scalar functions rail_heading and rail_heading_rank. */
#ifndef RAIL_SQLITE_BIND_RAIL_HEADING_H
#define RAIL_SQLITE_BIND_RAIL_HEADING_H

#include "sqlite/host/host.h"

int rail_heading_register(sqlite3 *db);

#endif
