/* An authorizer can answer SQLITE_IGNORE for a column, which SQLite then reads as NULL. To the
 * reader that is an empty cell: a weight of 1, no share group, or a row to skip. */
#ifndef RAIL_SQLITE_IGNORED_H
#define RAIL_SQLITE_IGNORED_H

#include "read/table.h"
#include "sqlite/host.h"

/* After a table was read, with or without a fault: fails if a column that it uses is ignored. That
 * replaces the fault, which it may have caused. `scan` is SELECT * FROM `sql`. */
bool ignored_columns_refuse(Host *host, const Table *table, sqlite3_stmt *scan, const char *sql);

#endif
