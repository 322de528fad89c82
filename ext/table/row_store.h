/* Rows kept in memory to be read later, in a byte or two more than their values take. */
#ifndef RAIL_TABLE_ROW_STORE_H
#define RAIL_TABLE_ROW_STORE_H

#include "table/source.h"

/* Zeroed, it is empty. */
typedef struct {
    ARRAY(char) bytes;
} RowStore;

/* Which cells of a row are kept: as in a Pass, those of `columns`, or all where the first of them
 * is blank or none is named. */
typedef struct {
    Indices columns;
    uint32_t width;
} RowLayout;

static inline bool row_is_kept_whole(const RowLayout *layout, const Value *cells) {
    return !layout->columns.count || value_is_blank(cells[layout->columns.at[0]]);
}

/* The cells are `count` rows of a batch. */
bool row_store_add(RowStore *store, Pool *pool, const RowLayout *layout, const Value *cells,
                   uint32_t count);

/* Hands the rows to the pass; false if that ended it, or on failure. It changes nothing, so several
 * threads may read one store. */
bool row_store_run(const RowStore *store, const RowLayout *layout, const Pass *pass,
                   Context *context);

#endif
