#include "dispatch/lanes.h"

/* Each neighbourhood copies the whole problem, and a rolling horizon passes over all of it. */
enum { MOST_OPERATIONS_FOR_ALL_LANES = 200000 };

/* Percent of a round. At first, and while the proof gets on, it and the annealing share it. */
static const uint8_t FIRST_SHARES[LANE_COUNT] = {50, 50};

/* Only hard groups are left to the proof, and the bound is far away: better plans matter most. */
static const uint8_t FAR_SHARES[LANE_COUNT] = {22, 26, 26, 12, 8, 6};

/* The exact search has shown that it suits the problem. */
static const uint8_t NEAR_SHARES[LANE_COUNT] = {47, 13, 0, 18, 11, 7, 4};

static bool allows(const Solver *solver, Technique technique, SearchOption option) {
    return (solver->method == TECHNIQUE_ANY || solver->method == technique) &&
           solver_option(solver, option);
}

bool lane_can_run(const DispatchLane *lane, const Solver *solver) {
    bool is_local = lane_technique(lane) == TECHNIQUE_LOCAL_SEARCH;
    return allows(solver, lane_technique(lane),
                  is_local ? OPTION_DISPATCH_LOCAL_SEARCH : OPTION_DISPATCH_EXACT) &&
           (lane->kind != LANE_HORIZON || solver_option(solver, OPTION_DISPATCH_ROLLING_HORIZON)) &&
           (lane->kind != LANE_LNS || solver_option(solver, OPTION_DISPATCH_LNS)) &&
           !(lane->exact && core_guided_is_stuck(lane->exact));
}

bool lane_prepare(DispatchLane *lane, const Plan *best, int64_t bound) {
    if (!lane->plan.events && !plan_create(&lane->plan, &lane->pool, lane->shop))
        return false;
    if (best->cost < lane->plan.cost)
        plan_copy(&lane->plan, best);
    lane->bound = bound;
    return true;
}

static bool has_exact(DispatchLane *lane) {
    return lane->exact || (lane->exact = core_guided_create(&lane->pool, lane->shop));
}

static bool has_local(DispatchLane *lane) {
    return lane->local || (lane->local = local_search_create(&lane->pool, lane->shop));
}

void lane_find_any_plan(DispatchLane *lane, Solver *solver) {
    if (has_exact(lane) && core_guided_find_plan(lane->exact, &lane->plan, &solver->budget))
        lane->bound = core_guided_bound(lane->exact);
}

static void prove(DispatchLane *lane, Solver *solver) {
    if (!plan_exists(&lane->plan)) {
        Solver half = solver_lend(solver, solver->budget.left / 2);
        lane_find_any_plan(lane, &half);
        budget_return(&solver->budget, &half.budget);
    }
    if (solver->budget.left && lane->bound < lane->plan.cost && has_exact(lane) &&
        core_guided_run(lane->exact, &lane->plan, &solver->budget))
        lane->bound = core_guided_bound(lane->exact);
}

void lane_run(DispatchLane *lane, Solver *solver) {
    if (lane->kind == LANE_PROOF)
        prove(lane, solver);
    else if (lane->kind == LANE_LNS)
        dispatch_lns_run(&lane->pace, &lane->plan, lane->shop, lane->bound, solver);
    else if (lane->kind == LANE_ANNEALING && has_local(lane))
        local_search_anneal(lane->local, &lane->plan, lane->bound, solver);
    else if (lane->kind == LANE_HORIZON && has_local(lane))
        local_search_replan(lane->local, &lane->plan, lane->bound, solver);
}

static const uint8_t *usual_shares(const DispatchLane *lanes, const Plan *best, int64_t bound,
                                   const Solver *solver) {
    const DispatchLane *proof = &lanes[LANE_PROOF];
    if (!plan_exists(best) || job_shop_size(proof->shop) > MOST_OPERATIONS_FOR_ALL_LANES ||
        solver->budget.left / 2 < solver_option(solver, OPTION_DISPATCH_LNS_TICKS))
        return FIRST_SHARES;
    double gap = 1 - (double)bound / (double)best->cost;
    if (!lane_can_run(proof, solver))
        return FAR_SHARES;
    if (100 * gap < solver_option(solver, OPTION_DISPATCH_NEAR_PERCENT) ||
        !lane_can_run(&lanes[LANE_ANNEALING], solver))
        return NEAR_SHARES;
    return proof->exact && core_guided_is_slow(proof->exact) ? FAR_SHARES : FIRST_SHARES;
}

/* A lane that is too short for a neighbourhood leaves its share to the one before it. */
static void merge_short_lanes(uint64_t *shares, const Solver *solver) {
    for (int i = LANE_COUNT - 1; i > LANE_LNS; i--)
        if (solver->budget.left / 100 * shares[i] <
            solver_option(solver, OPTION_DISPATCH_LNS_TICKS)) {
            shares[i - 1] += shares[i];
            shares[i] = 0;
        }
}

bool lanes_share(const DispatchLane *lanes, const Plan *best, int64_t bound, const Solver *solver,
                 uint64_t *shares) {
    const uint8_t *usual = usual_shares(lanes, best, bound, solver);
    for (int i = 0; i < LANE_COUNT; i++)
        shares[i] = lane_can_run(&lanes[i], solver) ? usual[i] : 0;
    merge_short_lanes(shares, solver);
    return shares[LANE_PROOF] || shares[LANE_ANNEALING];
}
