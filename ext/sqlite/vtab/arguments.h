/* A query plan, and the values that xFilter is given by it, sorted into arguments and filters. */
#ifndef RAIL_SQLITE_VTAB_ARGUMENTS_H
#define RAIL_SQLITE_VTAB_ARGUMENTS_H

#include "sqlite/host/query.h"
#include "sqlite/vtab/function.h"

enum { MAX_FILTERS = 8, MAX_PASSED = 2 * MAX_PARAMETERS + MAX_FILTERS };

/* The version from which xFilter can get all the values of an IN at once. */
#define FIRST_WITH_WHOLE_LISTS 3038000

static inline bool has_whole_lists(void) {
    return SQLITE_VERSION_NUMBER >= FIRST_WITH_WHOLE_LISTS &&
           sqlite3_libversion_number() >= FIRST_WITH_WHOLE_LISTS;
}

typedef struct {
    uint32_t used_columns; /* a bit for each result column that the statement needs */
    int unpassed;          /* the parameter that cannot be passed, or -1 */

    /* The column of each value that xFilter gets. Parameters follow the result columns. */
    int count;
    uint8_t columns[MAX_PASSED];
    bool is_list[MAX_PASSED]; /* all the values of an IN at once */
} QueryPlan;

/* These are xBestIndex, and the way back from its idxNum and idxStr. */
int best_index_choose(const Function *function, sqlite3_index_info *info);
void best_index_decode(QueryPlan *plan, int number, const char *text);

/* After best_index_choose(): a parameter that only the sides of an OR can give, or -1. */
int best_index_parameter_in_or(const Function *function, const sqlite3_index_info *info);

/* Keeps the rows whose id in a column is `key`. A NULL key keeps none. */
typedef struct {
    int column;
    Value key;
} Filter;

/* The keys that a filter has in turn. Those of an IN are distinct. */
typedef struct {
    int column;
    const Value *keys;
    size_t count, place;
    Value only; /* where `keys` points if there is one */
} KeyList;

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
    KeyList lists[MAX_FILTERS];
    int list_count;

    /* All that decides the input, which is every argument but the group, as bytes to compare. */
    Text signature;

    Value group; /* the key of the one group that is asked for, or NULL */
} Arguments;

bool arguments_take(Arguments *arguments, const Function *function, const QueryPlan *plan,
                    sqlite3_value **values);

/* Sets the filters to the next combination of keys. False after the last. */
bool arguments_next_filters(Arguments *arguments);

#endif
