/* The rows below a file's header, each as wide as that. It refuses a row that would be misread,
 * and counts what it assumes. */
#ifndef RAIL_TABLE_CSV_ROWS_H
#define RAIL_TABLE_CSV_ROWS_H

#include "table/csv/scanner.h"

typedef enum {
    ASSUMED_ENCODING,
    ASSUMED_TITLE,
    ASSUMED_HEADER,
    ASSUMED_PADDING,
    ASSUMED_SHORT_ROW,
    ASSUMED_LONG_ROW,
    ASSUMED_UNNAMED,
    ASSUMED_QUOTE,
    ASSUMED_POINT, /* only csv_list_notes() looks for this */
    ASSUMPTION_COUNT
} CsvAssumption;

typedef struct {
    uint32_t line;      /* where the row begins */
    const Value *cells; /* text, until the next row is read */
    LineTally assumed[ASSUMPTION_COUNT];

    CsvScanner scanner;
    Indices unnamed;      /* the columns without a name */
    uint32_t after_named; /* the first of those that no name follows */
} CsvRows;

/* Checks the lines above the header. csv_rows_end() must follow, also on failure. */
bool csv_rows_begin(CsvRows *rows, const CsvFile *file, Context *context);

/* False at the end, or on failure. An empty line is a row of empty cells. */
bool csv_rows_next(CsvRows *rows);

void csv_rows_end(CsvRows *rows);

#endif
