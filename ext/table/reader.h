/* The parts of the reader. header.c finds the fields among the source's columns. Then columns.c
 * takes a batch in which nothing is amiss, a column at a time. Any other goes through rows.c, which
 * finds the faults in their order. */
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

/* As field_parse(), with times in the table's format. */
static inline const char *cell_parse(const Table *table, const Field *field, Value cell,
                                     Quantity *quantity) {
    return table->options.time_format && field_is_time(field)
               ? time_format_parse(table->options.time_format, cell, quantity)
               : field_parse(field, cell, quantity);
}

/* Puts one field of a batch behind the table's rows, where there is room for it, without counting
 * them. False if any cell is amiss, or on failure. To read the rows again does no harm. */
bool column_read(Table *table, const TableColumn *column, const Batch *batch);

typedef enum {
    HEADER_COMPLETE,
    HEADER_PARTIAL, /* columns are missing, but the others can be checked */
    HEADER_UNUSABLE /* the file was imported wrongly */
} HeaderState;

/* Sets each column's `source` and `name`. Only when faults are collected can it
 * succeed with a header that is not complete. */
bool header_read(Table *table, Source *source, HeaderState *state);

/* Whether a field is read from this column of the source. */
bool header_takes(const Table *table, uint32_t source);

/* Appends the names of the source's first columns, for a message. */
void header_list_columns(const Source *source, Text *text);

/* Whether a row holds the names of the columns, as a second .import into one table leaves it. */
bool header_is_repeated(const Table *table, const Value *cells);

#endif
