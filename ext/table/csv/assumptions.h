/* All that is assumed in reading a file, in words. */
#ifndef RAIL_TABLE_CSV_ASSUMPTIONS_H
#define RAIL_TABLE_CSV_ASSUMPTIONS_H

#include "table/csv/file.h"

typedef struct {
    LineTally lines;
    const char *code, *text;
    const char *field, *heading; /* if a column is taken by its heading, and else NULL */
} CsvNote;

typedef ARRAY(CsvNote) CsvNotes;

/* Reads all rows, and fails at a faulty one. `kind` may be NULL. */
bool csv_list_notes(const CsvFile *file, const Schema *kind, Pool *pool, CsvNotes *notes);

#endif
