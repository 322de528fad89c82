/* The solver behind every *_max function. It knows nothing of trains.
 *
 * It has a good choice at once, and a better one and a tighter bound the longer it may run. With
 * the same seed and the same count of work it takes the same steps on every machine. */
#ifndef RAIL_PACKING_SOLVE_H
#define RAIL_PACKING_SOLVE_H

#include "base/random.h"
#include "packing/incumbent.h"
#include "search/budget.h"

/* From the simplest to the most thorough. */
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

typedef struct {
    Budget budget;
    Technique method; /* the one search to use after the reductions, or TECHNIQUE_ANY */
    uint64_t random;
    bool is_nested;      /* it solves a neighbourhood for another, and so tries none itself */
    uint32_t item_count; /* of the whole graph, whose components share the memory for their trees */
} Solver;

/* The solver for one turn, with up to `ticks` of the budget. budget_return() ends the turn. */
static inline Solver solver_lend(Solver *solver, uint64_t ticks) {
    return (Solver){budget_lend(&solver->budget, ticks), solver->method,
                    random_next(&solver->random), solver->is_nested, solver->item_count};
}

/* Improves an incumbent from incumbent_create(), which then leaves no item out that still fits.
 * `solved_by` is the most thorough technique that closed a part of the problem, or that ran last on
 * a part that is still open. */
bool solve(Solver *solver, const Packing *packing, Incumbent *incumbent, Technique *solved_by);

#endif
