/* What the two ways of reading rows share. columns.c takes a batch in which nothing is amiss, a
 * column at a time. Any other goes through rows.c, which finds the faults in their order. */
#ifndef RAIL_TABLE_READER_H
#define RAIL_TABLE_READER_H

#include "table/table.h"

/* Where the next row goes in the columns of quantities. */
static inline uint32_t next_place(const Table *table) {
    return table->count - (uint32_t)table->packed.count;
}

/* Whether a row's end does not come before its start, or may. */
static inline bool column_is_in_order(const Table *table, const TableColumn *end, uint32_t index) {
    const TableColumn *start = end->start;
    if (!start || table->wraps || !start->tags[index] || !end->tags[index])
        return true;
    return decimal_compare(tagged(start->digits[index], start->tags[index]).amount,
                           tagged(end->digits[index], end->tags[index]).amount) <= 0;
}

/* Puts one field of a batch behind the table's rows, where there is room for it, without counting
 * them. False if any cell is amiss, or on failure. To read the rows again does no harm. */
bool column_read(Table *table, const TableColumn *column, const Batch *batch);

#endif
