/* The rows of one call in a statement: what is behind a cursor. A join starts it many times. */
#ifndef RAIL_SQLITE_READING_H
#define RAIL_SQLITE_READING_H

#include "sqlite/lookup.h"

typedef struct {
    Host host;
    Pool pool;
    Plan plan;
    Arguments arguments;
    Input *input;
    Walk walk;
    Lookup lookup;
    bool from_lookup, at_end;
    uint32_t stored_row;
} Reading;

Reading *reading_create(const Function *function, Connection *connection);
void reading_free(Reading *reading);

/* To start: take the values of xFilter; see to it that the input serves them; go to the first row.
 * These return false on failure only, which is then in the reading's host. */
bool reading_take(Reading *reading, int plan_number, const char *plan_text, sqlite3_value **values);
void reading_set_input(Reading *reading, Input *input);
bool reading_first(Reading *reading);
bool reading_next(Reading *reading);

/* A result column, or after those an argument as it was passed. */
Value reading_cell(Reading *reading, int column);

/* The same for a row whenever it is met, and different with other arguments: SQLite relies on that
 * when it serves an OR by several calls, or a RIGHT JOIN. */
int64_t reading_rowid(const Reading *reading);

#endif
