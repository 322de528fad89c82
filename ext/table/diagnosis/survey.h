/* Works out the form of a file from the table that a wrong .import made of it. */
#ifndef RAIL_TABLE_DIAGNOSIS_SURVEY_H
#define RAIL_TABLE_DIAGNOSIS_SURVEY_H

#include "table/diagnosis/advice.h"
#include "table/table.h"

typedef struct {
    bool found; /* that the file was imported wrongly */
    FileForm form;
    bool is_utf16;       /* of which so little arrives that the rest of `form` is a guess */
    Shown dotted_number; /* one such as 1.200 in a file with semicolons, or empty */
} Survey;

/* .import takes a file whose lines end in a bare carriage return for one long header. That can have
 * every column and no row, which would read as "no conflicts". */
bool survey_header_has_lines(const Source *source);

/* For a table whose columns have been looked for. Reads the source's first rows. */
bool survey_file(Table *table, Source *source, Survey *survey);

#endif
