/* The rows of one call in a statement: what is behind a cursor. A join starts it many times. */
#ifndef RAIL_SQLITE_VTAB_CURSOR_H
#define RAIL_SQLITE_VTAB_CURSOR_H

#include "sqlite/vtab/automatic_index.h"
#include "sqlite/vtab/input_cache.h"
#include "sqlite/vtab/respelling.h"

/* A join can come back to an input, and an OR to a plan, so a cursor keeps an index for each. */
typedef struct CursorIndex {
    struct CursorIndex *next;
    uint64_t input_serial;
    QueryPlan plan;
    AutomaticIndex rows;
} CursorIndex;

typedef struct {
    Host host;
    Pool pool;
    QueryPlan plan;
    Arguments arguments;
    InputCache *cache;
    Input *input;
    Walk walk;
    CursorIndex *indexes;
    AutomaticIndex *index; /* that the rows come from; NULL if they are walked */
    uint32_t stored_row;
    bool at_end;
    int direct_count; /* the first columns, for which walk_cell() will do */
    int shown_count;
    Respellings respellings;
    bool is_repeat;                     /* see respelling.h */
    uint64_t may_need_text, needs_text; /* a bit for each id column: see affinity.h */
} Cursor;

Cursor *cursor_create(const Function *function, Connection *connection);
void cursor_free(Cursor *cursor);

/* To start: take the values of xFilter; find the input that serves them; go to the first row.
 * These return false on failure only, which is then in the cursor's host. */
bool cursor_take(Cursor *cursor, int plan_number, const char *plan_text, sqlite3_value **values);
bool cursor_first(Cursor *cursor);
bool cursor_next(Cursor *cursor);

/* Between cursor_take() and cursor_first(). It fails in the host of the input that it returns,
 * which is then to be released; NULL if the cursor has its input, or has failed itself. */
Input *cursor_find_input(Cursor *cursor);

/* A result column, or after those an argument as it was passed. */
Value cursor_cell(Cursor *cursor, int column);

/* The same for a row whenever it is met, and different with other arguments: SQLite relies on that
 * when it serves an OR by several calls, or a RIGHT JOIN. */
int64_t cursor_rowid(const Cursor *cursor);

/* One virtual-table module, in module.c, serves every function with these cursors. */
int vtab_register(Connection *connection, const Function *function);

#endif
