/* The collation of the id columns, under which SQL compares and sorts ids as the reader does.
 *
 * A function is given only the plain `=` conditions. SQLite works out the others by itself: without
 * this, an OR would miss ' 7', an IN with '7' and ' 7' would repeat rows, and 99 would be above
 * 100. */
#ifndef RAIL_SQLITE_HOST_COLLATION_H
#define RAIL_SQLITE_HOST_COLLATION_H

#include "sqlite/host/host.h"

#define ID_COLLATION "rail_id"

int collation_register(sqlite3 *db);

#endif
