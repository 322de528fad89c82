/* A query plan, and the values that xFilter is given by it, sorted into arguments and filters. */
#ifndef RAIL_SQLITE_VTAB_ARGUMENTS_H
#define RAIL_SQLITE_VTAB_ARGUMENTS_H

#include "sqlite/host/query.h"
#include "sqlite/vtab/function.h"

enum { MAX_FILTERS = 8, MAX_PASSED = 2 * MAX_PARAMETERS + MAX_FILTERS };

typedef struct {
    uint32_t used_columns; /* a bit for each result column that the statement needs */
    int unpassed;          /* the parameter that cannot be passed, or -1 */

    /* The column of each value that xFilter gets. Parameters follow the result columns. */
    int count;
    uint8_t columns[MAX_PASSED];
} QueryPlan;

/* These are xBestIndex, and the way back from its idxNum and idxStr. */
int best_index_choose(const Function *function, sqlite3_index_info *info);
void best_index_decode(QueryPlan *plan, int number, const char *text);

/* Keeps the rows whose id in a column is `key`. A NULL key keeps none. */
typedef struct {
    int column;
    Value key;
} Filter;

typedef struct {
    bool passed;
    Value value;        /* for a query, its SQL */
    const Query *query; /* valid only during xFilter */
} Argument;

/* Starts zeroed but for the context of `pool`, and the pool of `signature`, which is another. */
typedef struct {
    Pool pool;
    Argument at[MAX_PARAMETERS];
    Filter filters[MAX_FILTERS];
    int filter_count;

    /* All that decides the input, which is every argument but the group, as bytes to compare. */
    Text signature;

    Value group; /* the key of the one group that is asked for, or NULL */
} Arguments;

bool arguments_take(Arguments *arguments, const Function *function, const QueryPlan *plan,
                    sqlite3_value **values);

#endif
