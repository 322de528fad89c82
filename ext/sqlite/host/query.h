/* rail_query(sql, param...): a SELECT in the place of a table's name. rail_file(path or blob,
 * option...): a CSV file there.
 *
 * Each is passed as a pointer, which SQL cannot forge, and only top-level SQL can call it. So the
 * views and triggers of a database file cannot make a function run SQL text or open a file. */
#ifndef RAIL_SQLITE_HOST_QUERY_H
#define RAIL_SQLITE_HOST_QUERY_H

#include "sqlite/host/host.h"

typedef struct {
    int users;
    bool is_file;
    uint64_t digest; /* of a file's values, which are too long to compare for each row of a join */
    int count;
    sqlite3_value *values[]; /* the SQL, then its parameters; or the file, then its options */
} Query;

int query_register(Connection *connection);

/* NULL unless the value came from rail_query() or rail_file(). */
const Query *query_of(sqlite3_value *value);

static inline const char *query_function(const Query *query) {
    return query->is_file ? "rail_file" : "rail_query";
}

/* Fails if a database file could have called the function of this name. */
bool query_guard(Host *host, const char *function);

/* Prepares the query, with its parameters bound. The caller finalizes it, also on failure. */
bool query_prepare(const Query *query, Host *host, sqlite3_stmt **statement);

/* Skips white space, comments and semicolons. */
const char *sql_skip_filler(const char *sql);

#endif
