/* The steps that bring a junction's plan and its lower bound together. Each works within a budget,
 * keeps the plan unless it has a better one, and leaves a failure in the context. */
#ifndef RAIL_SELECT_JUNCTION_IMPROVE_H
#define RAIL_SELECT_JUNCTION_IMPROVE_H

#include "conflict/junction/conflict_matrix.h"
#include "select/junction/round_plan.h"

typedef struct {
    RoundPlan plan;
    uint32_t *bound; /* proved for the whole site, so a plan of that many rounds is good enough */
    uint64_t *random;
    bool is_relaxed; /* the relaxation has nothing more to give */
} RoundSearch;

static inline bool round_search_is_open(const RoundSearch *state) {
    return state->plan.count > *state->bound;
}

/* For one path a train and a transitive order: exact, unless the budget ends, when it is false. */
bool improve_by_chain_cover(RoundSearch *state, const ConflictMatrix *order, Budget *budget);

/* Takes the bound of the relaxation; `stage` is for one too large for the simplex method. With a
 * transitive order, each train then takes its path with the most flow, and those are covered by
 * chains. Once the relaxation is solved, that gives at most p times the bound for p paths a train.
 */
void improve_by_relaxing(RoundSearch *state, const ConflictMatrix *order, uint32_t stage,
                         Budget *budget);

void improve_by_local_search(RoundSearch *state, Budget *budget);

/* Exact, given the budget. It looks for trains that all exclude each other, and then asks for as
 * few rounds as the bound, and for one fewer than the plan. */
void improve_by_backtracking(RoundSearch *state, Budget *budget);

#endif
