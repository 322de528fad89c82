#include "dispatch/heuristic/local_search.h"

#include "dispatch/heuristic/annealing.h"
#include "dispatch/heuristic/rolling_horizon.h"

/* With so many, each step takes half as long again. */
enum { CLAIMS_BEYOND_CACHE = 30000 };

typedef enum { REPLAN_DUE, REPLAN_ROLLING, REPLAN_ANNEALING } ReplanPhase;

struct LocalSearch {
    PlanAnnealer annealer;
    Pool *pool;
    bool has_run;
    Plan start;          /* that the first run was given, if any */
    int64_t seen_cost;   /* of the cheapest plan that was handed in */
    uint64_t paid_until; /* in the ticks of the present run's context */

    PlanHorizon horizon;
    ReplanPhase phase;
    uint64_t phase_ticks, rolling_ticks;
};

LocalSearch *local_search_create(Pool *pool, const JobShop *shop) {
    LocalSearch *search = pool_alloc(pool, 1, sizeof *search);
    if (!search)
        return NULL;
    *search = (LocalSearch){.pool = pool, .start.cost = NEVER, .seen_cost = NEVER};
    return annealer_create(&search->annealer, pool, shop) &&
                   horizon_create(&search->horizon, pool, &search->annealer.mover)
               ? search
               : NULL;
}

/* Moves then prefer its routes. */
static bool keep_as_start(LocalSearch *search, const Plan *plan) {
    const JobShop *shop = search->annealer.network.shop;
    int64_t *starts = pool_alloc(search->pool, job_shop_size(shop), sizeof *starts);
    if (!starts || !plan_create(&search->start, search->pool, shop))
        return false;
    plan_copy(&search->start, plan);
    plan_starts(plan, shop, starts);
    search->annealer.mover.usual_routes = starts;
    return true;
}

static bool begin_run(LocalSearch *search, const Plan *best, Solver *solver) {
    bool is_first = !search->has_run;
    search->has_run = true;
    search->annealer.random ^= random_next(&solver->random);
    search->paid_until = solver->budget.context->ticks;
    return !is_first || !plan_exists(best) || keep_as_start(search, best);
}

static bool pay_for_work(LocalSearch *search, Budget *budget) {
    RouteNetwork *network = &search->annealer.network;
    int64_t claims = least((int64_t)network->shop->uses.count, CLAIMS_BEYOND_CACHE);
    network->work += network->work * (uint64_t)claims / CLAIMS_BEYOND_CACHE / 2;
    bool goes_on = routes_pay(network, budget, search->paid_until);
    uint64_t ticks = budget->context->ticks - search->paid_until;
    annealer_age(&search->annealer, ticks);
    search->phase_ticks += ticks;
    search->paid_until += ticks;
    return goes_on;
}

static bool goes_on(LocalSearch *search, const Plan *best, int64_t enough, Budget *budget) {
    return pay_for_work(search, budget) &&
           least(best->cost, search->annealer.best_cost) > greatest(enough, 0);
}

static void hand_over(LocalSearch *search, Plan *best) {
    if (search->annealer.best_cost >= best->cost)
        return;
    const Plan *own = annealer_best(&search->annealer);
    if (context_ok(search->pool->context))
        plan_copy(best, own);
}

/* Changes to the plan that it started from are first taken back, where they gain nothing. */
bool local_search_anneal(LocalSearch *search, Plan *best, int64_t enough, Solver *solver) {
    PlanAnnealer *annealer = &search->annealer;
    if (!begin_run(search, best, solver))
        return false;
    if (best->cost < least(annealer->best_cost, search->seen_cost)) {
        search->seen_cost = best->cost;
        annealer_go_on_from(annealer, best);
    }
    while (goes_on(search, best, enough, &solver->budget))
        annealer_step(annealer);
    if (annealer->best_cost < best->cost && plan_exists(&search->start))
        annealer_cross(annealer, &search->start);
    hand_over(search, best);
    pay_for_work(search, &solver->budget);
    return context_ok(solver->budget.context);
}

static void enter_phase(LocalSearch *search, ReplanPhase phase) {
    search->phase = phase;
    search->phase_ticks = 0;
}

/* A plan that cannot be loaded is replaced by a first plan of its own. */
static void begin_rolling(LocalSearch *search, const Plan *best) {
    annealer_go_on_from(&search->annealer, best);
    if (search->annealer.has_plan)
        horizon_begin(&search->horizon);
    enter_phase(search, search->annealer.has_plan ? REPLAN_ROLLING : REPLAN_ANNEALING);
}

static void replan_step(LocalSearch *search, Plan *best) {
    PlanAnnealer *annealer = &search->annealer;
    if (search->phase == REPLAN_DUE) {
        begin_rolling(search, best);
    } else if (search->phase == REPLAN_ROLLING) {
        if (horizon_step(&search->horizon))
            return;
        search->rolling_ticks = search->phase_ticks;
        annealer_start_afresh(annealer, search->rolling_ticks);
        enter_phase(search, REPLAN_ANNEALING);
    } else if (search->phase_ticks < search->rolling_ticks || !annealer->has_plan) {
        annealer_step(annealer);
    } else {
        annealer_cross(annealer, best);
        hand_over(search, best);
        enter_phase(search, REPLAN_DUE);
    }
}

bool local_search_replan(LocalSearch *search, Plan *best, int64_t enough, Solver *solver) {
    if (!begin_run(search, best, solver))
        return false;
    while (goes_on(search, best, enough, &solver->budget))
        replan_step(search, best);
    hand_over(search, best);
    pay_for_work(search, &solver->budget);
    return context_ok(solver->budget.context);
}
