/* Query plans: which of a statement's constraints reach a function, and as what.
 *
 * xBestIndex never fails, because the planner also asks about plans that it will not use. If an
 * argument is mentioned but cannot be passed, the plan costs too much to be chosen while there is
 * another, and fails when it is run. */
#ifndef RAIL_SQLITE_VTAB_BEST_INDEX_H
#define RAIL_SQLITE_VTAB_BEST_INDEX_H

#include "sqlite/host/host.h"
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

#endif
