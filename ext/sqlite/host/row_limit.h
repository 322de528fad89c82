/* Refuses a table of more than MAX_ROWS before it is read, where SQLite can count it from the
 * headers of its pages: a stored table, or a view that only picks and renames the columns of one.
 * Counting any other source would mean running it twice; the reader meets the limit as it goes. */
#ifndef RAIL_SQLITE_HOST_ROW_LIMIT_H
#define RAIL_SQLITE_HOST_ROW_LIMIT_H

#include "sqlite/host/host.h"

/* `name` is for messages, and `sql` is what follows FROM. */
bool row_limit_check(Host *host, const char *name, const char *sql);

#endif
