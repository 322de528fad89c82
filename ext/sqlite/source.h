/* Hands the rows of a prepared SELECT to the table reader. */
#ifndef RAIL_SQLITE_SOURCE_H
#define RAIL_SQLITE_SOURCE_H

#include "read/table.h"
#include "sqlite/host.h"

int source_register(sqlite3 *db);

/* `name` and `sql` are as in Source. */
bool source_read(Host *host, sqlite3_stmt *statement, const char *name, const char *sql,
                 Table *table);

#endif
