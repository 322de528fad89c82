/* The search goes in rounds. In each, the lanes run side by side where there are threads; then they
 * meet, and what each has gained is crossed into the best plan. */
#include "dispatch/solve.h"

#include "base/assert.h"
#include "base/integers.h"
#include "base/reals.h"
#include "dispatch/crossover.h"
#include "dispatch/exact/infeasible_group.h"
#include "dispatch/heuristic/left_shift.h"
#include "dispatch/keep_order.h"
#include "dispatch/lanes.h"
#include "dispatch/serial_plan.h"
#include "search/subtasks.h"

/* Ticks for each operation. No effort is too small for the first plan, the first proof that there
 * is none, or the search for the trains that cause that. */
enum {
    FIRST_ROUND_TICKS = 1000,
    FIRST_PLAN_TICKS = 20000,
    FIRST_PROOF_TICKS = 5000,
    INFEASIBLE_GROUP_TICKS = 10000,
    LEFT_SHIFT_TICKS = 3000
};
enum { LEAST_TICKS = 200000 };

typedef struct {
    DispatchResult *result;
    const JobShop *shop;
    DispatchLane lanes[LANE_COUNT];
    uint64_t shares[LANE_COUNT];
    uint64_t round_ticks;
} Dispatcher;

static uint64_t ticks_for(const JobShop *shop, uint64_t ticks_per_operation) {
    return LEAST_TICKS + ticks_per_operation * job_shop_size(shop);
}

/* Work that does not count against `effort`, and has a second even where `time_limit` has not. */
static Budget own_budget(const Budget *budget, uint64_t ticks) {
    Budget own = budget_start(budget->context, UNLIMITED, 1);
    own.left = ticks;
    own.deadline = budget->deadline < 0 ? UNLIMITED : greater(own.deadline, budget->deadline);
    return own;
}

static bool run_lane(void *argument, uint32_t index, Solver *solver) {
    Dispatcher *dispatcher = argument;
    DispatchLane *lane = &dispatcher->lanes[index];
    if (!dispatcher->shares[index])
        return true;
    lane->pool.context = solver->budget.context;
    if (lane_prepare(lane, &dispatcher->result->plan, dispatcher->result->lower_bound) &&
        solver->budget.left)
        lane_run(lane, solver);
    return lane->bound < lane->plan.cost;
}

/* `before` is what the best plan cost when the lane began. */
static void take_plan(Dispatcher *dispatcher, const Plan *plan, int64_t before, Solver *solver) {
    Plan *best = &dispatcher->result->plan;
    Context *context = solver->budget.context;
    uint64_t ticks = context->ticks;
    if (best->cost < before && plan->cost < before &&
        solver_option(solver, OPTION_DISPATCH_CROSSOVER)) {
        if (plan_cross(best, plan, dispatcher->shop, context))
            plan_keep_order(best, dispatcher->shop, context);
        budget_catch_up(&solver->budget, ticks);
    } else if (plan->cost < best->cost) {
        plan_copy(best, plan);
    }
}

/* False if the problem is closed. What a later lane did then depends on the threads. */
static bool take_result(Dispatcher *dispatcher, const DispatchLane *lane, int64_t before,
                        Solver *solver) {
    DispatchResult *result = dispatcher->result;
    int64_t cost = result->plan.cost;
    take_plan(dispatcher, &lane->plan, before, solver);
    if (result->plan.cost < cost ||
        (lane->bound > result->lower_bound && lane->bound == result->plan.cost))
        result->solved_by = lane_technique(lane);
    result->lower_bound = greatest(result->lower_bound, lane->bound);
    ASSERT(result->lower_bound <= result->plan.cost);
    return result->lower_bound < result->plan.cost && context_ok(solver->budget.context);
}

/* Rounds double at first, and then grow by a fixed step: the longer one is, the more of what the
 * lanes gain overlaps, and is lost. */
static void lengthen_round(Dispatcher *dispatcher, const Solver *solver) {
    int64_t first = (int64_t)ticks_for(dispatcher->shop, FIRST_ROUND_TICKS);
    int64_t step = greatest(solver_option(solver, OPTION_LONG_TURN), 8 * first);
    dispatcher->round_ticks +=
        (uint64_t)least(greatest((int64_t)dispatcher->round_ticks, first), step);
}

/* False if no lane has anything to do. */
static bool run_round(Dispatcher *dispatcher, Solver *solver) {
    DispatchResult *result = dispatcher->result;
    int64_t before = result->plan.cost;
    lengthen_round(dispatcher, solver);
    Solver round = solver_lend(solver, dispatcher->round_ticks);
    bool goes_on = lanes_share(dispatcher->lanes, &result->plan, result->lower_bound, &round,
                               dispatcher->shares) &&
                   subtasks_run(&round, LANE_COUNT, dispatcher->shares, run_lane, dispatcher);
    budget_return(&solver->budget, &round.budget);
    for (int i = 0; goes_on && i < LANE_COUNT; i++)
        goes_on = !dispatcher->shares[i] ||
                  take_result(dispatcher, &dispatcher->lanes[i], before, solver);
    solver_report(solver, result->plan.cost, result->lower_bound);
    budget_spend(&solver->budget, dispatcher->round_ticks / 512);
    return goes_on;
}

/* Where simple means find no plan, the usual cause is a deadlock, which is quick to prove. */
static void try_first_proof(Dispatcher *dispatcher, const Solver *solver) {
    DispatchResult *result = dispatcher->result;
    DispatchLane *lane = &dispatcher->lanes[LANE_PROOF];
    Solver first = *solver;
    if (plan_exists(&result->plan) || !context_ok(solver->budget.context) ||
        !lane_can_run(lane, solver) || !lane_prepare(lane, &result->plan, 0))
        return;
    first.budget = own_budget(&solver->budget, ticks_for(lane->shop, FIRST_PROOF_TICKS));
    lane_find_any_plan(lane, &first);
    take_result(dispatcher, lane, NEVER, &first);
}

static void find_first_plan(Dispatcher *dispatcher, const Solver *solver) {
    DispatchResult *result = dispatcher->result;
    DispatchLane *lane = &dispatcher->lanes[LANE_ANNEALING];
    Solver first = *solver;
    int64_t any_plan = NEVER - 1; /* meets this bound, and so ends the search */
    if (plan_exists(&result->plan) || !lane_can_run(lane, solver) ||
        !lane_prepare(lane, &result->plan, any_plan))
        return;
    first.budget = own_budget(&solver->budget, ticks_for(lane->shop, FIRST_PLAN_TICKS));
    lane_run(lane, &first);
    if (!plan_exists(&lane->plan))
        serial_plan_find(&lane->plan, lane->shop, first.budget.context);
    plan_copy(&result->plan, &lane->plan);
    try_first_proof(dispatcher, solver);
    solver_report(solver, result->plan.cost, result->lower_bound);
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
    Dispatcher dispatcher = {result, shop, .round_ticks = 0};
    DispatchLane *lanes = dispatcher.lanes;
    int64_t given_cost = result->plan.cost;
    result->lower_bound = job_shop_cost_alone(shop, context);
    result->solved_by = TECHNIQUE_GREEDY;
    result->waits_for = pool_indices(pool, shop->train_count);
    for (int i = 0; i < LANE_COUNT; i++)
        lanes[i] = (DispatchLane){(LaneKind)least(i, LANE_LNS), shop, .pool.context = context};
    if (context_ok(context))
        find_first_plan(&dispatcher, solver);
    while (context_ok(context) && solver->budget.left && result->lower_bound < result->plan.cost &&
           run_round(&dispatcher, solver)) {
    }
    for (int i = 0; i < LANE_COUNT; i++)
        lanes[i].pool.context = context;
    if (context_ok(context) && result->lower_bound == NEVER)
        name_infeasible_group(result, &lanes[LANE_PROOF], &solver->budget);
    for (int i = 0; i < LANE_COUNT; i++)
        pool_clear(&lanes[i].pool);
    return context_ok(context) &&
           (result->plan.cost == given_cost || tidy(&result->plan, shop, solver));
}
