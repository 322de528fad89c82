/* Finds each field among a source's columns, and explains what went wrong if one is not there. */
#ifndef RAIL_TABLE_HEADER_H
#define RAIL_TABLE_HEADER_H

#include "table/table.h"

typedef enum {
    HEADER_COMPLETE,
    HEADER_PARTIAL, /* columns are missing, but the others can be checked */
    HEADER_UNUSABLE /* the file was imported wrongly */
} HeaderState;

/* Sets each column's `source` and `name`. Only when faults are collected can it
 * succeed with a header that is not complete. */
bool header_read(Table *table, Source *source, HeaderState *state);

/* Whether a row holds the names of the columns, as a second .import into one table leaves it. */
bool header_is_repeated(const Table *table, const Value *cells);

#endif
