/* The rows of one call in a statement: what is behind a cursor. A join starts it many times. */
#ifndef RAIL_SQLITE_VTAB_CURSOR_H
#define RAIL_SQLITE_VTAB_CURSOR_H

#include "sqlite/vtab/automatic_index.h"

typedef struct {
    Host host;
    Pool pool;
    QueryPlan plan;
    Arguments arguments;
    Input *input;
    Walk walk;
    AutomaticIndex index;
    bool from_index, at_end;
    uint32_t stored_row;
} Cursor;

Cursor *cursor_create(const Function *function, Connection *connection);
void cursor_free(Cursor *cursor);

/* To start: take the values of xFilter; see to it that the input serves them; go to the first row.
 * These return false on failure only, which is then in the cursor's host. */
bool cursor_take(Cursor *cursor, int plan_number, const char *plan_text, sqlite3_value **values);
void cursor_set_input(Cursor *cursor, Input *input);
bool cursor_first(Cursor *cursor);
bool cursor_next(Cursor *cursor);

/* A result column, or after those an argument as it was passed. */
Value cursor_cell(Cursor *cursor, int column);

/* The same for a row whenever it is met, and different with other arguments: SQLite relies on that
 * when it serves an OR by several calls, or a RIGHT JOIN. */
int64_t cursor_rowid(const Cursor *cursor);

/* One virtual-table module, in module.c, serves every function with these cursors. */
int vtab_register(Connection *connection, const Function *function);

#endif
