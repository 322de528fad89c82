/* rail_query(sql, param...): a SELECT in the place of a table's name.
 *
 * It is passed as a pointer, which SQL cannot forge, and only top-level SQL can call it. So the
 * views and triggers of a database file cannot make a function run SQL text. */
#ifndef RAIL_SQLITE_HOST_QUERY_H
#define RAIL_SQLITE_HOST_QUERY_H

#include "sqlite/host/host.h"

typedef struct {
    int count;
    sqlite3_value *values[]; /* the SQL, then its parameters */
} Query;

int query_register(sqlite3 *db);

/* NULL unless the value came from rail_query(). */
const Query *query_of(sqlite3_value *value);

/* Prepares the query, with its parameters bound. The caller finalizes it, also on failure. */
bool query_prepare(const Query *query, Host *host, sqlite3_stmt **statement);

/* Skips white space, comments and semicolons. */
const char *sql_skip_filler(const char *sql);

#endif
