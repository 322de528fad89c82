/* Two lanes take turns, side by side where there are threads: one proves, and one anneals. Each
 * works on its own copy of the best plan, and they meet after every round.
 *
 * Large neighbourhood search takes part of one lane's turn. While the bound is far away that is the
 * proof's, if only hard groups are left to it. Once it is near, the exact search has shown that it
 * suits the problem, and it is the annealing's. */
#include "dispatch/solve.h"

#include "base/assert.h"
#include "base/integers.h"
#include "base/reals.h"
#include "dispatch/exact/core_guided.h"
#include "dispatch/exact/infeasible_group.h"
#include "dispatch/exact/lns.h"
#include "dispatch/heuristic/left_shift.h"
#include "dispatch/heuristic/local_search.h"
#include "dispatch/serial_plan.h"
#include "search/portfolio.h"
#include "search/subtasks.h"

/* Ticks for each operation. No effort is too small for the first plan, the first proof that there
 * is none, or the search for the trains that cause that. */
enum {
    FIRST_TURN_TICKS = 500,
    FIRST_PLAN_TICKS = 20000,
    FIRST_PROOF_TICKS = 5000,
    INFEASIBLE_GROUP_TICKS = 10000,
    LEFT_SHIFT_TICKS = 3000
};
enum { LEAST_TURN = 200000 };

/* Each neighbourhood copies the whole problem. */
enum { MOST_LNS_OPERATIONS = 200000 };

enum { PROVING, IMPROVING, LANE_COUNT };

typedef struct {
    const JobShop *shop;
    Pool pool;
    Portfolio portfolio;
    Plan plan;
    int64_t bound;
    CoreGuided *exact;
    LocalSearch *local;
    Technique improved_by; /* the plan */
    uint64_t lns_quarters; /* of its turn in this round */
    LnsPace *pace;         /* while it has such a share */
} DispatchLane;

static uint64_t ticks_for(const JobShop *shop, uint64_t ticks_per_operation) {
    return LEAST_TURN + ticks_per_operation * job_shop_size(shop);
}

/* Work that does not count against `effort`, and has a second even where `time_limit` has not. */
static Budget own_budget(const Budget *budget, uint64_t ticks) {
    Budget own = budget_start(budget->context, UNLIMITED, 1);
    own.left = ticks;
    own.deadline = budget->deadline < 0 ? UNLIMITED : greater(own.deadline, budget->deadline);
    return own;
}

static bool is_open(const void *state) {
    const DispatchLane *lane = state;
    return lane->bound < lane->plan.cost;
}

static bool has_exact(DispatchLane *lane) {
    if (!lane->exact)
        lane->exact = core_guided_create(&lane->pool, lane->shop);
    return lane->exact != NULL;
}

static uint64_t lns_turn(const void *state, const Solver *solver, uint64_t ticks) {
    (void)solver;
    return ticks * ((const DispatchLane *)state)->lns_quarters / 4;
}

static uint64_t own_turn(const void *state, const Solver *solver, uint64_t ticks) {
    return ticks - lns_turn(state, solver, ticks);
}

static uint64_t proving_turn(const void *state, const Solver *solver, uint64_t ticks) {
    const DispatchLane *lane = state;
    return lane->exact && core_guided_is_stuck(lane->exact) ? 0 : own_turn(state, solver, ticks);
}

static uint64_t first_plan_turn(const void *state, const Solver *solver, uint64_t ticks) {
    return plan_exists(&((const DispatchLane *)state)->plan) ? 0
                                                             : proving_turn(state, solver, ticks);
}

static void find_any_plan(void *state, Solver *solver, uint64_t ticks) {
    DispatchLane *lane = state;
    (void)ticks;
    if (has_exact(lane) && core_guided_find_plan(lane->exact, &lane->plan, &solver->budget))
        lane->bound = core_guided_bound(lane->exact);
}

static void prove(void *state, Solver *solver, uint64_t ticks) {
    DispatchLane *lane = state;
    (void)ticks;
    if (has_exact(lane) && core_guided_run(lane->exact, &lane->plan, &solver->budget))
        lane->bound = core_guided_bound(lane->exact);
}

static void search_locally(void *state, Solver *solver, uint64_t ticks) {
    DispatchLane *lane = state;
    int64_t before = lane->plan.cost;
    (void)ticks;
    if (lane->local || (lane->local = local_search_create(&lane->pool, lane->shop)))
        local_search_run(lane->local, &lane->plan, lane->bound, solver);
    if (lane->plan.cost < before)
        lane->improved_by = TECHNIQUE_LOCAL_SEARCH;
}

static void search_neighbourhoods(void *state, Solver *solver, uint64_t ticks) {
    DispatchLane *lane = state;
    int64_t before = lane->plan.cost;
    (void)ticks;
    dispatch_lns_run(lane->pace, &lane->plan, lane->shop, lane->bound, solver);
    if (lane->plan.cost < before)
        lane->improved_by = TECHNIQUE_BRANCH_AND_BOUND;
}

#define EXACT_METHODS (1U << TECHNIQUE_BRANCH_AND_BOUND)

static const Subsolver PROVERS[] = {
    {find_any_plan, first_plan_turn, OPTION_DISPATCH_EXACT, .methods = EXACT_METHODS},
    {search_neighbourhoods, lns_turn, .methods = EXACT_METHODS},
    {prove, proving_turn, OPTION_DISPATCH_EXACT, .methods = EXACT_METHODS},
};

static const Subsolver IMPROVERS[] = {
    {search_locally, own_turn, OPTION_DISPATCH_LOCAL_SEARCH,
     .methods = 1U << TECHNIQUE_LOCAL_SEARCH},
    {search_neighbourhoods, lns_turn, .methods = EXACT_METHODS},
};

typedef struct {
    DispatchResult *result;
    DispatchLane lanes[LANE_COUNT];
    LnsPace pace;
} Dispatcher;

static bool run_lane(void *argument, uint32_t index, Solver *solver) {
    DispatchLane *lane = &((Dispatcher *)argument)->lanes[index];
    lane->pool.context = solver->budget.context;
    portfolio_take_turns(&lane->portfolio, lane, solver);
    return is_open(lane);
}

/* False if the lane has closed the problem. What a later one did then depends on the threads. */
static bool take_result(DispatchResult *result, const DispatchLane *lane, Technique technique) {
    if (lane->plan.cost < result->plan.cost) {
        plan_copy(&result->plan, &lane->plan);
        result->solved_by = technique;
    }
    if (lane->bound > result->lower_bound && lane->bound == result->plan.cost)
        result->solved_by = technique;
    result->lower_bound = greatest(result->lower_bound, lane->bound);
    ASSERT(result->lower_bound <= result->plan.cost);
    return is_open(lane);
}

static uint64_t prepare_lane(DispatchLane *lane, const DispatchResult *result,
                             const Solver *solver) {
    if (result->plan.cost < lane->plan.cost)
        plan_copy(&lane->plan, &result->plan);
    lane->bound = result->lower_bound;
    portfolio_advance(&lane->portfolio, solver->budget.context);
    lane->lns_quarters = 0;
    return portfolio_claim(&lane->portfolio, lane, solver) > 0;
}

/* A lane that has nothing else to do gives them its whole turn. */
static void share_with_lns(Dispatcher *dispatcher, uint64_t *claims, const Solver *solver) {
    const DispatchResult *result = dispatcher->result;
    const DispatchLane *proving = &dispatcher->lanes[PROVING];
    if (!solver_option(solver, OPTION_DISPATCH_LNS) || !claims[PROVING] ||
        !plan_exists(&result->plan) || job_shop_size(proving->shop) > MOST_LNS_OPERATIONS ||
        proving->portfolio.ticks < solver_option(solver, OPTION_DISPATCH_LNS_TICKS))
        return;
    double gap = 1 - (double)result->lower_bound / (double)result->plan.cost;
    bool is_near = 100 * gap < solver_option(solver, OPTION_DISPATCH_NEAR_PERCENT);
    int index = is_near || !claims[IMPROVING] ? IMPROVING : PROVING;
    if (index == PROVING && !(proving->exact && core_guided_is_slow(proving->exact)))
        return;
    dispatcher->lanes[index].lns_quarters = !claims[index] ? 4 : is_near ? 3 : 2;
    dispatcher->lanes[index].pace = &dispatcher->pace;
    claims[index] = 1;
}

/* False if no lane has anything to do. */
static bool run_round(Dispatcher *dispatcher, Solver *solver) {
    DispatchResult *result = dispatcher->result;
    DispatchLane *lanes = dispatcher->lanes;
    uint64_t claims[LANE_COUNT];
    for (int i = 0; i < LANE_COUNT; i++)
        claims[i] = prepare_lane(&lanes[i], result, solver);
    share_with_lns(dispatcher, claims, solver);
    if (!(claims[PROVING] + claims[IMPROVING]) ||
        !subtasks_run(solver, LANE_COUNT, claims, run_lane, dispatcher))
        return false;
    if (take_result(result, &lanes[PROVING], TECHNIQUE_BRANCH_AND_BOUND))
        take_result(result, &lanes[IMPROVING], lanes[IMPROVING].improved_by);
    solver_report(solver, result->plan.cost, result->lower_bound);
    budget_spend(&solver->budget, lanes[PROVING].portfolio.ticks / 256);
    return true;
}

/* Where simple means find no plan, the usual cause is a deadlock, which is quick to prove. */
static void try_first_proof(DispatchResult *result, DispatchLane *lane, const Solver *solver) {
    Solver first = *solver;
    if (plan_exists(&result->plan) || !context_ok(solver->budget.context) ||
        !portfolio_claim(&lane->portfolio, lane, solver))
        return;
    first.budget = own_budget(&solver->budget, ticks_for(lane->shop, FIRST_PROOF_TICKS));
    find_any_plan(lane, &first, first.budget.left);
    take_result(result, lane, TECHNIQUE_BRANCH_AND_BOUND);
}

static void find_first_plan(Dispatcher *dispatcher, const Solver *solver) {
    DispatchResult *result = dispatcher->result;
    DispatchLane *lane = &dispatcher->lanes[IMPROVING];
    Solver first = *solver;
    if (plan_exists(&result->plan) || !portfolio_claim(&lane->portfolio, lane, solver))
        return;
    first.budget = own_budget(&solver->budget, ticks_for(lane->shop, FIRST_PLAN_TICKS));
    lane->bound = NEVER - 1; /* any plan meets it, and so ends the search */
    search_locally(lane, &first, first.budget.left);
    lane->bound = 0;
    if (!plan_exists(&lane->plan))
        serial_plan_find(&lane->plan, lane->shop, first.budget.context);
    take_result(result, lane, TECHNIQUE_GREEDY);
    try_first_proof(result, &dispatcher->lanes[PROVING], solver);
    solver_report(solver, result->plan.cost, result->lower_bound);
}

static bool create_lane(DispatchLane *lane, const JobShop *shop, Context *context,
                        const Subsolver *subsolvers, uint32_t count) {
    uint64_t first_turn = ticks_for(shop, FIRST_TURN_TICKS);
    *lane = (DispatchLane){shop,
                           {.context = context},
                           .portfolio = {subsolvers, count, is_open, .first_turn = first_turn}};
    return plan_create(&lane->plan, &lane->pool, shop);
}

/* The left shift counts against `time_limit`, but not against `effort`. */
static bool tidy(Plan *plan, const JobShop *shop, const Solver *solver) {
    Budget budget = solver->budget;
    budget.left = ticks_for(shop, LEFT_SHIFT_TICKS);
    return !solver_option(solver, OPTION_DISPATCH_LEFT_SHIFT) || left_shift(plan, shop, &budget);
}

/* With what is left of the limits, if that is more than its own budget. */
static void name_infeasible_group(DispatchResult *result, const DispatchLane *lane,
                                  Budget *budget) {
    Budget own = own_budget(budget, ticks_for(lane->shop, INFEASIBLE_GROUP_TICKS));
    infeasible_group_find(lane->shop, lane->exact, result->waits_for,
                          (uint64_t)budget_remaining(budget) > own.left ? budget : &own);
}

bool dispatch_solve(DispatchResult *result, Pool *pool, const JobShop *shop, Solver *solver) {
    Context *context = pool->context;
    Dispatcher dispatcher = {.result = result};
    DispatchLane *lanes = dispatcher.lanes;
    int64_t given_cost = result->plan.cost;
    result->lower_bound = job_shop_cost_alone(shop, context);
    result->solved_by = TECHNIQUE_GREEDY;
    result->waits_for = pool_indices(pool, shop->train_count);
    if (context_ok(context) &&
        create_lane(&lanes[PROVING], shop, context, PROVERS, COUNT_OF(PROVERS)) &&
        create_lane(&lanes[IMPROVING], shop, context, IMPROVERS, COUNT_OF(IMPROVERS)))
        find_first_plan(&dispatcher, solver);
    while (context_ok(context) && solver->budget.left && result->lower_bound < result->plan.cost &&
           run_round(&dispatcher, solver)) {
    }
    if (context_ok(context) && result->lower_bound == NEVER)
        name_infeasible_group(result, &lanes[PROVING], &solver->budget);
    for (int i = 0; i < LANE_COUNT; i++) {
        lanes[i].pool.context = context;
        pool_clear(&lanes[i].pool);
    }
    return context_ok(context) &&
           (result->plan.cost == given_cost || tidy(&result->plan, shop, solver));
}
