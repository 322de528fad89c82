/* Data lineage: finds the row of a table that a row of a result came from, and its cells.
 *
 * That is the row with the same ids, such as train, path and resource. Of several it is the one
 * that starts last, but not after the result does; so of merged rows it is the first. Where no row
 * has all the ids, it is the first that has the leading one. */
#ifndef RAIL_TABLE_LINEAGE_H
#define RAIL_TABLE_LINEAGE_H

#include "table/source.h"
#include "value/ids.h"
#include "value/time_format.h"

enum { LINEAGE_IDS = 5 };

typedef struct {
    int64_t first_two; /* of its ids */
    uint32_t others[LINEAGE_IDS - 2];
    uint32_t row;
} LineageKey;

/* The rows of one leading id. */
typedef struct {
    uint32_t first_row;
    uint32_t first, count; /* among the sorted keys */
} LineageRows;

/* The first fields are set before rows are added. All columns are places in the source, or NONE. */
typedef struct {
    Pool *pool;
    uint32_t id_columns[LINEAGE_IDS];
    int either_way; /* this id and the next, such as the ends of a line, may be swapped; or 0 */
    uint32_t time_column;
    Indices kept_columns;

    /* These are set before they are sorted. Times are compared in seconds, if a unit is known. */
    TimeFormat time_format;
    double number_seconds, period;

    Ids ids[LINEAGE_IDS];
    ARRAY(LineageRows) by_lead;
    ARRAY(LineageKey) keys;
    ARRAY(Value) cells;    /* by row: its time, and then those that are kept */
    uint32_t latest_place; /* among the keys of its leading id, of the row found last */
} Lineage;

void lineage_begin(Lineage *lineage, Pool *pool);

/* The cells are `count` rows that are `width` apart. */
bool lineage_add(Lineage *lineage, const Value *cells, size_t width, size_t count);

/* Once all rows are added. O(n), but for those that agree in their first two ids. */
bool lineage_sort(Lineage *lineage);

/* A row of a result. */
typedef struct {
    uint32_t ids[LINEAGE_IDS]; /* from lineage_id() */

    /* Asked only where the ids do not decide. False if it has none; else from lineage_seconds(). */
    bool (*find_time)(const void *argument, double *time);
    const void *argument;
} LineageQuery;

static ALWAYS_INLINE uint32_t lineage_id(Lineage *lineage, int place, const Value *id) {
    bool is_other_end = lineage->either_way && place == lineage->either_way + 1;
    return lineage->id_columns[place] == NONE ? NONE
                                              : ids_add(&lineage->ids[place - is_other_end], id);
}

double lineage_seconds(const Lineage *lineage, Quantity quantity);

/* The kept cells of its row, or NULL if there is none. O(log k) for the k rows of its leading id.
 */
const Value *lineage_find(Lineage *lineage, LineageQuery *query);

#endif
