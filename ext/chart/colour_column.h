/* Reads the column that colour_by names, as one more field of a chart's table.
 *
 *     colour_column_add(&colours, &table), read the table, colour_column_take(&colours, &table)
 *
 * Both do nothing for NULL, and for one without a column's name. */
#ifndef RAIL_CHART_COLOUR_COLUMN_H
#define RAIL_CHART_COLOUR_COLUMN_H

#include "chart/palette.h"

typedef struct {
    ColourGroups groups; /* set its `column` first */
    const Field *field;
} ColourColumn;

bool colour_column_add(ColourColumn *colours, Table *table);

/* A train has the first value among its rows. The table's first field is its train, unless it has a
 * roster. */
bool colour_column_take(ColourColumn *colours, const Table *table);

#endif
