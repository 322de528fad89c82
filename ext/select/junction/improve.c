#include "select/junction/improve.h"

#include "base/integers.h"
#include "colouring/backtracking.h"
#include "colouring/clique_bound.h"
#include "graph/poset.h"
#include "select/junction/conflict_optimiser.h"
#include "select/junction/fractional_rounds.h"

/* With NULL, each train has one path. */
static uint32_t fullest_path(const Junction *junction, const double *flow, uint32_t train) {
    uint32_t best = junction->first_path[train];
    for (uint32_t path = best + 1; flow && path < junction->first_path[train + 1]; path++)
        best = flow[path] > flow[best] ? path : best;
    return best;
}

static bool cover(RoundPlan *plan, const ConflictMatrix *order, const double *flow,
                  Budget *budget) {
    const Junction *junction = plan->junction;
    Pool pool = {.context = budget->context};
    Word *members = bitset_create(&pool, junction->path_count);
    uint32_t *chain_of = pool_indices(&pool, junction->path_count), count = NONE;
    for (uint32_t train = 0; members && train < junction->train_count; train++)
        bitset_add(members, order->rank[fullest_path(junction, flow, train)]);
    bool ok =
        members && chain_of && poset_cover(&order->conflicts, members, budget, chain_of, &count);
    for (uint32_t train = 0; ok && count < plan->count && train < junction->train_count; train++) {
        plan->path[train] = fullest_path(junction, flow, train);
        plan->round[train] = chain_of[order->rank[plan->path[train]]];
    }
    plan_count_rounds(plan);
    pool_clear(&pool);
    return ok;
}

bool improve_by_chain_cover(RoundSearch *state, const ConflictMatrix *order, Budget *budget) {
    if (!cover(&state->plan, order, NULL, budget))
        return false;
    *state->bound = (uint32_t)greatest(*state->bound, state->plan.count);
    return true;
}

static bool relax(FractionalRounds *relaxation, uint32_t stage, Budget *budget) {
    Budget share = budget_lend(budget, budget->left - budget->left / 8); /* the rest is to round */
    bool ok = relaxation->heaviest.junction->train_count <= MAX_SIMPLEX_TRAINS
                  ? relax_exactly(relaxation, &share)
                  : relax_roughly(relaxation, stage, &share);
    budget_return(budget, &share);
    return ok;
}

void improve_by_relaxing(RoundSearch *state, const ConflictMatrix *order, uint32_t stage,
                         Budget *budget) {
    const Junction *junction = state->plan.junction;
    Pool pool = {.context = budget->context};
    FractionalRounds relaxation = {.bound = *state->bound,
                                   .enough = state->plan.count,
                                   .flow =
                                       pool_zeroed(&pool, junction->path_count, sizeof(double))};
    if (relaxation.flow &&
        heaviest_create(&relaxation.heaviest, &pool, junction, order, *state->random) &&
        relax(&relaxation, stage, budget)) {
        *state->bound = relaxation.bound;
        state->is_relaxed = relaxation.is_solved;
        if (order && round_search_is_open(state))
            cover(&state->plan, order, relaxation.flow, budget);
    }
    pool_clear(&pool);
}

void improve_by_local_search(RoundSearch *state, Budget *budget) {
    for (bool found = true; found && round_search_is_open(state);)
        found = conflict_optimiser_run(&state->plan, state->plan.count - 1, budget, state->random);
}

static bool try_rounds(RoundSearch *state, const Graph *graph, uint32_t count, Budget *budget) {
    RoundPlan *plan = &state->plan;
    Verdict verdict = colouring_find(graph, count, budget, plan->path, plan->round);
    if (verdict == VERDICT_NO)
        *state->bound = count + 1;
    plan_count_rounds(plan);
    return verdict != VERDICT_UNKNOWN;
}

static void find_clique(RoundSearch *state, const Graph *graph, Budget *budget) {
    Budget share = budget_lend(budget, budget->left / 3);
    uint32_t size = clique_bound(graph, state->plan.count, &share, state->random);
    *state->bound = (uint32_t)greatest(*state->bound, size);
    budget_return(budget, &share);
}

void improve_by_backtracking(RoundSearch *state, Budget *budget) {
    Pool pool = {.context = budget->context};
    Graph graph;
    if (junction_graph(state->plan.junction, &pool, budget, &graph)) {
        find_clique(state, &graph, budget);
        Budget share = budget_lend(budget, budget->left / 3);
        for (bool known = true; known && *state->bound + 1 < state->plan.count;)
            known = try_rounds(state, &graph, *state->bound, &share);
        budget_return(budget, &share);
        for (bool known = true; known && round_search_is_open(state);)
            known = try_rounds(state, &graph, state->plan.count - 1, budget);
    }
    pool_clear(&pool);
}
