/* An automatic index on a function's result.
 *
 * SQLite builds none on a virtual table, so a self-join, a LEFT JOIN or a correlated subquery would
 * walk the whole result for each outer row. Once the same rows have been walked a few times with
 * filters on the same columns, they are stored and hashed by those columns. */
#ifndef RAIL_SQLITE_LOOKUP_H
#define RAIL_SQLITE_LOOKUP_H

#include "sqlite/walk.h"

typedef struct {
    uint64_t position; /* see walk_position() */
    uint32_t next;     /* the following row with the same key, or NONE */
} StoredRow;

/* The rows of one key. */
typedef struct {
    uint32_t first, last;
} Chain;

/* Starts zeroed but for its pool's context. It belongs to one plan and one input. */
typedef struct {
    Pool pool;
    uint8_t *walks; /* by group, and one more for all groups: how often it has been walked */
    bool full;
    size_t size; /* of the stored rows, in bytes */
    uint32_t columns, width;
    ARRAY(StoredRow) rows;
    ARRAY(Value) cells; /* `width` for each row */
    Interner keys;
    ARRAY(Chain) chains;
    Text key;
} Lookup;

/* True if the rows of the range that pass the filters are stored: `row` is the first, or NONE.
 * False if they must be walked, or on failure. Uses the walk, which must begin again. */
bool lookup_find(Lookup *lookup, Walk *walk, const Plan *plan, const Arguments *arguments,
                 uint32_t *row);

Value lookup_cell(const Lookup *lookup, uint32_t row, int column);

void lookup_clear(Lookup *lookup);

#endif
