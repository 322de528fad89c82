/* Refuses tables that would mislead a call without a sign of it, or that are too long to read. */
#ifndef RAIL_SQLITE_HOST_GUARDS_H
#define RAIL_SQLITE_HOST_GUARDS_H

#include "sqlite/host/host.h"
#include "table/table.h"

/* An authorizer can answer SQLITE_IGNORE for a column, which SQLite then reads as NULL. To the
 * reader that is an empty cell: a weight of 1, no share group, or a row to skip.
 *
 * After a table was read, with or without a fault, this fails if a column that it uses is ignored.
 * That replaces the fault, which it may have caused. `scan` is SELECT * FROM `sql`. */
bool guard_ignored_columns(Host *host, const Table *table, sqlite3_stmt *scan, const char *sql);

/* Refuses a table of more than MAX_ROWS before it is read, where SQLite can count it from the
 * headers of its pages: a stored table, or a view that only picks and renames the columns of one.
 * Counting any other source would mean running it twice; the reader meets the limit as it goes.
 * `name` is for messages, and `sql` is what follows FROM. */
bool guard_row_limit(Host *host, const char *name, const char *sql);

#endif
