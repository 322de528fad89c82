/* Finds a source by its name, and hands the rows of a prepared SELECT to the table reader. */
#ifndef RAIL_SQLITE_HOST_SOURCE_H
#define RAIL_SQLITE_HOST_SOURCE_H

#include "base/text.h"
#include "sqlite/host/host.h"
#include "table/partition.h"

int source_register(sqlite3 *db);

/* `name` and `sql` are as in Source. `part` is NULL if the table is to have all the rows. */
bool source_read(Host *host, sqlite3_stmt *statement, const char *name, const char *sql,
                 Table *table, PartReading *part);

/* Finds the table or view that a user's text names: `x`, `my table`, `temp.x`, `aux."a.b"`. The
 * text is only ever quoted as an identifier, never run.
 *
 * Prepares a scan of the table in the order of its rows, and leaves its quoted name in `sql`.
 * If there is no such table, that is no failure: the statement is NULL. */
bool source_prepare_scan(Host *host, Value name, Text *sql, sqlite3_stmt **statement);

/* Reads the rows of one id through an index of the user's, in place of the whole table.
 *
 * An index has the spellings of an id apart: 7, '7', ' 7 ' and x'37'. All are looked up.
 *
 * `sql` is the table's quoted name, and `key` is from id_key(). True if the table then has all the
 * rows with that id in the field, perhaps twice and perhaps with others, and if its trains and
 * paths are spelled as the whole table would give them back. False if that cannot be, which is no
 * failure. A fault in the rows is one, but its message has the wrong row. */
bool seek_read(Inquiry inquiry, const char *sql, const Field *field, Value key, Table *table);

#endif
