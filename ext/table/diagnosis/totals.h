/* Tells the row of totals that a spreadsheet has below its table from a row of data. */
#ifndef RAIL_TABLE_DIAGNOSIS_TOTALS_H
#define RAIL_TABLE_DIAGNOSIS_TOTALS_H

#include "table/table.h"

typedef struct {
    double sum;
    uint32_t count; /* of the cells that are not blank */
} ColumnTotal;

/* Whether the value is "Total", "Sum" or the like. */
bool totals_is_label(Value value);

/* Adds a row to the totals, of which there is one for each column. */
void totals_add(ColumnTotal *totals, const Value *cells, uint32_t count);

/* The column of a row's label if the row is one of totals, and otherwise NONE. `proof` becomes that
 * of a cell which shows it: one that data would have filled, or the total of the rows above. */
uint32_t totals_find(const Table *table, const ColumnTotal *totals, const Value *cells,
                     uint32_t count, uint32_t *proof);

#endif
