/* The commands that mend a table, as messages show them: each on a line of its own, at the end. */
#ifndef RAIL_TABLE_DIAGNOSIS_ADVICE_H
#define RAIL_TABLE_DIAGNOSIS_ADVICE_H

#include "base/text.h"
#include "table/table.h"

/* What .import must be told about a file. */
typedef struct {
    const char *encoding; /* as iconv names it; NULL for UTF-8 */
    char separator;
    bool ends_lines_with_return;
    uint32_t rows_above_header;
} FileForm;

#define WINDOWS_ENCODING "WINDOWS-1252"

/* Appends a hint, and the commands that import the source's file again. */
void advise_import(Text *text, const Source *source, FileForm form);

/* The source's table as SQL, or what stands for the table behind a query. */
const char *advised_table(const Source *source);

/* Appends one of the source's columns, or a cell, as SQL. */
void advise_column(Text *text, const Source *source, uint32_t column);
void advise_cell(Text *text, Value cell);

/* If the cell is a number or a date that can be read in two ways, appends its problem and a
 * statement for each way, and returns the problem. Otherwise NULL. */
const char *advise_rewrite(Text *text, const Table *table, const Source *source, const Field *field,
                           Value cell);

#endif
