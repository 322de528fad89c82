/* Gathers the roster from the rows of a table: which trains and paths there are, and what the rows
 * say about each.
 *
 * Tables about the same trains are each given one zeroed Trains and read, and then trains_finish()
 * is called. They have one roster, and must agree with each other as the rows of one table must. */
#ifndef RAIL_TIMETABLE_TRAINS_H
#define RAIL_TIMETABLE_TRAINS_H

#include "table/table.h"

enum { MAX_SHARING_TABLES = 4 };

/* Rows are numbered on through all the tables. */

/* What the rows have said so far about one field of one path or train. */
typedef struct {
    int64_t digits;
    uint32_t row; /* that first said it, or NO_ROW */
    Tag tag;
} Setting;

typedef struct {
    uint32_t train, name;
    uint32_t row; /* its first */
} DraftPath;

typedef struct Trains {
    Table *table; /* that is being read */
    Table *tables[MAX_SHARING_TABLES];
    uint32_t rows_before[MAX_SHARING_TABLES];
    int table_count;
    Interner path_keys;  /* of the paths that are not the first of their train */
    Indices keyed_paths; /* by key */
    ARRAY(DraftPath) paths;
    Indices first_path; /* by train */
    uint32_t recent_path;
    int setting_fields[FIELD_COUNT], setting_count; /* those that the table has */
    ARRAY(Setting) settings[FIELD_COUNT];
    Ids routes; /* the values of route, variant and alternative */
} Trains;

bool trains_begin(Trains *trains, Table *table);

/* Reads the fields of one row. `path` is a draft number, or NONE if the row names no train. */
bool trains_read_row(Trains *trains, uint32_t row, const Value *cells, uint32_t *path);

/* The same for a batch, where the first fault ends the reading. Counts each row in `row`. */
bool trains_read_batch(Trains *trains, uint32_t *row, const Batch *batch, uint32_t *paths);

/* Completes the roster, and gives the tables' rows the final numbers of their paths. */
bool trains_finish(Trains *trains);

#endif
