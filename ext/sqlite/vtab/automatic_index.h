/* An automatic index on a function's result.
 *
 * SQLite builds none on a virtual table, so a self-join, a LEFT JOIN or a correlated subquery would
 * walk the whole result for each outer row. Once the same rows are asked for again with
 * filters on the same columns, they are stored and hashed by those columns. */
#ifndef RAIL_SQLITE_VTAB_AUTOMATIC_INDEX_H
#define RAIL_SQLITE_VTAB_AUTOMATIC_INDEX_H

#include "sqlite/vtab/walk.h"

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
} AutomaticIndex;

/* True if the rows of the range that pass the filters are stored: `row` is the first, or NONE.
 * False if they must be walked, or on failure. Uses the walk, which must begin again. */
bool automatic_index_find(AutomaticIndex *index, Walk *walk, const QueryPlan *plan,
                          const Arguments *arguments, uint32_t *row);

Value automatic_index_cell(const AutomaticIndex *index, uint32_t row, int column);

void automatic_index_clear(AutomaticIndex *index);

#endif
