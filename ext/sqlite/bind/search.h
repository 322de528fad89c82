/* The arguments of every function that searches. */
#ifndef RAIL_SQLITE_BIND_SEARCH_H
#define RAIL_SQLITE_BIND_SEARCH_H

#include "search/solver.h"
#include "sqlite/vtab/function.h"

extern const Function RAIL_OPTIONS;
extern const Parameter ARG_METHOD, ARG_EFFORT, ARG_TIME_LIMIT, ARG_SEED, ARG_SEARCH_OPTIONS;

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

#endif
