/* Hands the rows of a prepared SELECT to the table reader. */
#ifndef RAIL_SQLITE_HOST_SOURCE_H
#define RAIL_SQLITE_HOST_SOURCE_H

#include "sqlite/host/host.h"
#include "table/table.h"

int source_register(sqlite3 *db);

/* `name` and `sql` are as in Source. */
bool source_read(Host *host, sqlite3_stmt *statement, const char *name, const char *sql,
                 Table *table);

#endif
