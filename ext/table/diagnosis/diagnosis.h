/* A second look at rows that have been read, for what is wrong with the file and not with one cell:
 * its encoding, a row of totals, its way of writing numbers, dates or names. */
#ifndef RAIL_TABLE_DIAGNOSIS_DIAGNOSIS_H
#define RAIL_TABLE_DIAGNOSIS_DIAGNOSIS_H

#include "table/table.h"

/* To be called after the pass over the first `rows` rows, also if a fault in the last one ended it;
 * that fault may then be replaced by its cause. The rows are read again only after a fault, or if
 * an id gives reason to. Returns whether the context is still good. */
bool diagnose_rows(Table *table, Source *source, uint32_t rows);

#endif
