/* The commands that mend a table, as messages show them: each on a line of its own, at the end. */
#ifndef RAIL_TABLE_DIAGNOSIS_ADVICE_H
#define RAIL_TABLE_DIAGNOSIS_ADVICE_H

#include "base/text.h"
#include "table/source.h"

/* What .import must be told about a file. */
typedef struct {
    const char *encoding; /* as iconv names it; NULL for UTF-8 */
    char separator;
    bool ends_lines_with_return;
    uint32_t rows_above_header;
} FileForm;

#define WINDOWS_ENCODING "WINDOWS-1252"

/* Appends a sentence, and the commands that import the source's file again. */
void advise_import(Text *text, const Source *source, FileForm form);

/* Appends the source's table, one of its columns, or a cell, as SQL. */
void advise_table(Text *text, const Source *source);
void advise_column(Text *text, const Source *source, uint32_t column);
void advise_cell(Text *text, Value cell);

#endif
