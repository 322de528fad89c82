/* Finds the table or view that a user's text names: `x`, `my table`, `temp.x`, `aux."a.b"`. The
 * text is only ever quoted as an identifier, never run. */
#ifndef RAIL_SQLITE_HOST_NAMES_H
#define RAIL_SQLITE_HOST_NAMES_H

#include "base/text.h"
#include "sqlite/host/host.h"

/* Prepares a scan of the table in the order of its rows, and leaves its quoted name in `sql`.
 * If there is no such table, that is no failure: the statement is NULL. */
bool names_prepare_scan(Host *host, Value name, Text *sql, sqlite3_stmt **statement);

#endif
