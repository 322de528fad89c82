/* The argument `columns`: 'resource = station + platform, train = trip_id, path = '. */
#ifndef RAIL_TABLE_RENAMES_H
#define RAIL_TABLE_RENAMES_H

#include "base/text.h"
#include "table/source.h"

typedef struct {
    Value kind; /* of the only table that it is for, as in headways.track; or NULL */
    Value field;
    Value columns; /* as written; NULL switches the field off */
    bool is_used;  /* by a table of the call */
} Rename;

typedef ARRAY(Rename) Renames;

/* A blank value gives none. The result has its own copy of the text, in the pool. */
bool renames_parse(Renames *renames, Value text, Pool *pool);

/* Once a call has read its tables: fails if one was of use to none, as a misspelt one is. */
bool renames_check_used(const Renames *renames, Context *context);

/* A column that is made of several. */
typedef struct {
    Indices sources;
    bool is_id;
    Text text; /* of the current row */
} JoinedColumn;

/* A source with the joined columns after its own. */
typedef struct {
    Source source; /* first, so that its run() finds the rest */
    Source *inner;
    ARRAY(JoinedColumn) joined;
    Value *cells;
    const Pass *pass;
} JoinedSource;

struct Table;

/* Sets the `source` and `name` of the table's columns that are renamed. Returns the source to read,
 * which is in `room` if any are joined, or NULL on failure. */
Source *renames_apply(struct Table *table, Source *source, JoinedSource *room);

#endif
