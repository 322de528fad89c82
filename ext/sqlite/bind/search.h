/* The arguments of every function that searches, and the rows of a solution. */
#ifndef RAIL_SQLITE_BIND_SEARCH_H
#define RAIL_SQLITE_BIND_SEARCH_H

#include "dispatch/solve.h"
#include "search/solver.h"
#include "select/solution.h"
#include "sqlite/vtab/function.h"

extern const Function RAIL_OPTIONS;
extern const Parameter ARG_METHOD, ARG_EFFORT, ARG_SEED, ARG_SEARCH_OPTIONS, ARG_ALL_REQUIRED;
extern const Parameter ARG_DISPATCH_METHOD, ARG_NOW; /* of the dispatching engine */

/* A family with methods of its own declares its own `method`, whose words begin with these. */
#define GENERAL_METHODS                                                                            \
    "auto", "branch_and_bound", "branch_and_cut", "dynamic_program", "local_search"

#define SEARCH_PARAMETERS(method) &(method), &ARG_EFFORT, &ARG_TIME_LIMIT, &ARG_SEED

static inline const char *method_of(const Call *call, const Parameter *method) {
    return method->words[call_integer(call, method, 0)];
}

/* A time limit counts from here, and so does the watch, so this comes before the tables are read.
 * Options that cannot be read leave a failure in the context. */
Solver solver_of(const Call *call);

static inline Outcome dispatch_outcome(const DispatchResult *result) {
    if (!plan_exists(&result->plan))
        return result->lower_bound == NEVER ? OUTCOME_INFEASIBLE : OUTCOME_UNKNOWN;
    return result->lower_bound == result->plan.cost ? OUTCOME_OPTIMAL : OUTCOME_FEASIBLE;
}

/* What all *_max functions have in common: a row for each train. */
enum {
    SOLUTION_TRAIN,
    SOLUTION_PATH,
    SOLUTION_WEIGHT,
    SOLUTION_CHOSEN,
    SOLUTION_BLOCKED_BY,
    SOLUTION_STATUS,
    SOLUTION_OBJECTIVE,
    SOLUTION_UPPER_BOUND,
    SOLUTION_SOLVED_BY,
    SOLUTION_COLUMN_COUNT
};

#define SOLUTION_COLUMNS SOLUTION_COLUMNS_OF("train")
#define SOLUTION_COLUMNS_OF(train)                                                                 \
    [SOLUTION_TRAIN] = {train, COLUMN_ID}, [SOLUTION_PATH] = {"path", COLUMN_ID},                  \
    [SOLUTION_WEIGHT] = {"weight", COLUMN_NUMBER}, [SOLUTION_CHOSEN] = {"chosen", COLUMN_INTEGER}, \
    [SOLUTION_BLOCKED_BY] = {"blocked_by", COLUMN_TEXT},                                           \
    [SOLUTION_STATUS] = {"status", COLUMN_TEXT},                                                   \
    [SOLUTION_OBJECTIVE] = {"objective", COLUMN_NUMBER},                                           \
    [SOLUTION_UPPER_BOUND] = {"upper_bound", COLUMN_NUMBER},                                       \
    [SOLUTION_SOLVED_BY] = {"solved_by", COLUMN_TEXT}

/* The state of a scan whose input begins with a Solution. */
typedef struct {
    uint32_t closest; /* the current train's option; NONE until it is asked for */
    Clashes clashes;
} SolutionScan;

bool solution_next(Scan *scan);
Value solution_cell(Scan *scan, int column);

#define SOLUTION_ROWS                                                                              \
    .state_size = sizeof(SolutionScan), .next = solution_next, .cell = solution_cell

/* The option that the current row shows. NONE on failure. */
uint32_t solution_shown_option(Scan *scan);

#endif
