/* A view that has a name twice calls the second column "end_time:1". After a join on that column
 * the two agree, and all is well. Where they do not, nothing says which is meant. */
#ifndef RAIL_TABLE_TWINS_H
#define RAIL_TABLE_TWINS_H

#include "table/table.h"

typedef struct {
    const TableColumn *column; /* NULL once it has been reported */
    uint32_t source;
    const char *name;
} Twin;

typedef ARRAY(Twin) Twins;

/* For a table whose header has been read. They last as long as the source. */
bool twins_find(Twins *twins, Table *table, const Source *source);

/* The first that disagrees in a row, or NULL. An empty twin, as of a LEFT JOIN, does not. */
Twin *twins_disagreeing(const Twins *twins, const Table *table, const Value *cells);

bool twin_report(Twin *twin, const Table *table, uint32_t row, const Value *cells);

#endif
