/* The statements that a connection is running. SQLite does not say which one a cursor is for, but
 * it is one of them. */
#ifndef RAIL_SQLITE_HOST_STATEMENTS_H
#define RAIL_SQLITE_HOST_STATEMENTS_H

#include "sqlite/host/host.h"

typedef struct {
    uint64_t identity;     /* changes when any of them ends, or another begins */
    uint64_t step;         /* also when one returns to the program */
    uint64_t trigger_runs; /* grows when a trigger starts */
    sqlite3_stmt *writer;  /* that is in the middle of its writing, or NULL */
} RunningStatements;

RunningStatements statements_running(sqlite3 *db);

/* Valid until the next call. On failure the context says so, and they are the safest ones. */
const StatementFacts *statement_facts(Host *host, sqlite3_stmt *statement);

/* Whether the statement that asks for this column must get its numbers as text. */
bool statements_need_text(Host *host, const sqlite3_vtab *table, const char *function, int column);

#endif
