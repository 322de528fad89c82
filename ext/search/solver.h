/* What a search runs with: its limits, its random numbers, and the method that was asked for. */
#ifndef RAIL_SEARCH_SOLVER_H
#define RAIL_SEARCH_SOLVER_H

#include "base/random.h"
#include "search/budget.h"
#include "search/progress.h"

/* The words of `method` and `solved_by`, from the simplest to the most thorough. */
typedef enum {
    TECHNIQUE_GREEDY,
    TECHNIQUE_REDUCTIONS,
    TECHNIQUE_LOCAL_SEARCH,
    TECHNIQUE_PRICES,
    TECHNIQUE_DYNAMIC_PROGRAM,
    TECHNIQUE_BRANCH_AND_BOUND,
    TECHNIQUE_BRANCH_AND_CUT,
    TECHNIQUE_ANY
} Technique;

const char *technique_name(Technique technique);

/* TECHNIQUE_ANY if none has that name. */
Technique technique_named(const char *name);

/* Turns a search's own value and bound into the user's, for progress_report(). */
typedef struct Observer {
    void (*report)(const struct Observer *observer, int64_t value, int64_t bound);
} Observer;

typedef struct {
    Budget budget;
    Technique method; /* the one search to use after presolve, or TECHNIQUE_ANY */
    uint64_t random;
    bool is_nested;      /* it solves a neighbourhood for another, and so tries none itself */
    uint32_t item_count; /* of the whole graph, whose components share the memory for their trees */
    const Observer *observer; /* NULL unless it solves the whole problem of the call */
} Solver;

/* The solver for a part, with up to `ticks` of the budget. budget_return() ends its turn. */
static inline Solver solver_lend(Solver *solver, uint64_t ticks) {
    return (Solver){budget_lend(&solver->budget, ticks),
                    solver->method,
                    random_next(&solver->random),
                    solver->is_nested,
                    solver->item_count,
                    NULL};
}

static inline uint32_t solver_option(const Solver *solver, SearchOption option) {
    return (uint32_t)search_option(solver->budget.context, option);
}

static inline void solver_report(const Solver *solver, int64_t value, int64_t bound) {
    if (solver->observer)
        solver->observer->report(solver->observer, value, bound);
}

#endif
