#include "dispatch/exact/lns.h"

#include "base/integers.h"
#include "base/reals.h"
#include "dispatch/exact/extraction.h"
#include "dispatch/exact/neighbourhood.h"

enum { FIRST_SIZE = 300, LEAST_SIZE = 10, FEW_CONFLICTS = 30 };

/* For each event of the plan: what building a neighbourhood and reading plans off it do not count.
 */
enum { BUILD_TICKS = 600 };

/* The problem of one neighbourhood. Of twins it names only those that stand for the others. */
typedef struct {
    const JobShop *shop;
    const ParallelTracks *tracks;
    Plan *best;
    Pool pool;
    PlanNeighbourhood free;
    int64_t *starts; /* by operation */
    uint32_t *place; /* by operation: of its event in the plan if that is not free, or NONE */
    bool *is_kept;   /* by operation */
    Subproblem part;
    Cdcl cdcl;
} LnsProblem;

static bool has_kept(const LnsProblem *problem, List operations, uint32_t first, uint32_t end) {
    for (const uint32_t *at = operations.at; at < operations.at + operations.count; at++)
        if (first <= *at && *at < end && problem->is_kept[*at])
            return true;
    return false;
}

/* Keeps every way from the last fixed operation before the free ones to the first after them. */
static void open_routes(LnsProblem *problem, uint32_t train) {
    const JobShop *shop = problem->shop;
    uint32_t first = shop->first_operation[train], end = shop->first_operation[train + 1];
    bool has_from = false, has_to = false;
    for (uint32_t i = first; i < end; i++) {
        if (problem->place[i] == NONE)
            continue;
        has_to = problem->best->events[problem->place[i]].time > problem->free.centre;
        has_from |= !has_to;
        first = has_to ? first : i;
        end = has_to ? i + 1 : end;
    }
    for (uint32_t i = first + has_from; i < end - has_to; i++) {
        List before = lists_get(&shop->predecessors, i);
        problem->is_kept[i] = problem->tracks->is_kept[i] &&
                              (before.count ? has_kept(problem, before, first, end) : !has_from);
    }
    for (uint32_t i = end - has_to; i-- > first + has_from;) {
        List after = lists_get(&shop->successors, i);
        problem->is_kept[i] &= after.count ? has_kept(problem, after, first, end) : !has_to;
    }
}

static void keep_operations(LnsProblem *problem) {
    for (uint32_t i = 0; i < problem->best->count; i++) {
        Event event = problem->best->events[i];
        uint32_t twin = event.operation;
        if (neighbourhood_has(&problem->free, problem->shop->operations.at[twin].train, event.time))
            continue;
        while (!problem->tracks->is_kept[twin])
            twin = problem->tracks->next_twin[twin];
        problem->place[twin] = i;
        problem->is_kept[twin] = true;
    }
    for (uint32_t train = 0; train < problem->shop->train_count; train++)
        if (problem->free.has_train[train])
            open_routes(problem, train);
}

/* NONE if the blocking time is free. On parallel tracks all are. */
static uint32_t fixed_place(const LnsProblem *problem, const BlockingTime *held) {
    uint32_t own = problem->cdcl.network.events.at[held->start].operation;
    uint32_t operation = problem->part.original.at[own];
    return operation == NONE || problem->tracks->capacity[held->use.resource] > 1
               ? NONE
               : problem->place[operation];
}

/* The last are set first, so that they are propagated in the order of time. */
static bool fix_orders(LnsProblem *problem) {
    Overlaps *overlaps = &problem->cdcl.overlaps;
    ARRAY(Keyed) fixed = {0};
    uint32_t *behind = pool_indices(&problem->pool, problem->shop->resource_count);
    bool ok = behind != NULL;
    for (uint32_t i = 0; ok && i < overlaps->list.count; i++) {
        uint32_t place = fixed_place(problem, &overlaps->list.at[i]);
        ok = place == NONE || array_push(&problem->pool, &fixed, (Keyed){place, i});
    }
    ok = ok && sort_by_key(problem->pool.context, fixed.at, fixed.count, sizeof(Keyed));
    for (size_t i = fixed.count; ok && i-- > 0;) {
        uint32_t held = fixed.at[i].index, *next = &behind[overlaps->list.at[held].use.resource];
        ok = context_work(problem->pool.context, 100) &&
             (*next == NONE || overlaps_fix_order(overlaps, held, *next));
        *next = held;
    }
    return ok;
}

static bool guide_by_plan(LnsProblem *problem) {
    const Indices *original = &problem->part.original;
    int64_t *guide = pool_alloc(&problem->pool, original->count, sizeof *guide);
    for (size_t i = 0; guide && i < original->count; i++)
        guide[i] = parallel_tracks_start(problem->tracks, problem->starts, original->at[i]);
    problem->cdcl.branching.guide = guide;
    return guide != NULL;
}

static bool build(LnsProblem *problem, double size, uint64_t *random) {
    const JobShop *shop = problem->shop;
    Pool *pool = &problem->pool;
    problem->starts = pool_alloc(pool, job_shop_size(shop), sizeof(int64_t));
    problem->place = pool_indices(pool, job_shop_size(shop));
    problem->is_kept = pool_zeroed(pool, job_shop_size(shop), sizeof(bool));
    if (!context_ok(pool->context))
        return false;
    plan_starts(problem->best, shop, problem->starts);
    if (!neighbourhood_choose(&problem->free, pool, shop, problem->best, problem->starts, size,
                              random))
        return false;
    keep_operations(problem);
    return subproblem_create(&problem->part, pool, shop, problem->is_kept) &&
           cdcl_create(&problem->cdcl, pool, &problem->part.shop, problem->tracks->capacity) &&
           fix_orders(problem) && guide_by_plan(problem);
}

/* No once the neighbourhood has nothing cheaper. */
static Verdict improve(LnsProblem *problem, uint64_t ticks, Budget *budget) {
    Cdcl *cdcl = &problem->cdcl;
    uint32_t sum =
        costs_join(&cdcl->costs, (List){cdcl->costs.of_train, problem->shop->train_count});
    if (sum == NONE || !cdcl_rest(cdcl, budget) || !cdcl_set_all_trains(cdcl))
        return VERDICT_UNKNOWN;
    Budget share = budget_lend(budget, ticks);
    Verdict verdict = VERDICT_YES;
    while (verdict == VERDICT_YES) {
        BoundLiteral limit = at_most(cdcl->costs.nodes.at[sum].variable, problem->best->cost - 1);
        verdict = cdcl_solve(cdcl, &(BoundLiterals){&limit, 1, 1}, &share);
        if (verdict == VERDICT_YES &&
            !extraction_offer(cdcl, &problem->part, problem->tracks, problem->shop, problem->best))
            verdict = VERDICT_UNKNOWN;
    }
    budget_return(budget, &share);
    return verdict;
}

static void try_neighbourhood(LnsPace *pace, Plan *best, const JobShop *shop,
                              const ParallelTracks *tracks, Solver *solver) {
    LnsProblem problem = {shop, tracks, best, .pool.context = solver->budget.context};
    int64_t before = best->cost;
    pace->size = lesser(greater(pace->size, LEAST_SIZE), best->count);
    Verdict verdict = build(&problem, pace->size, &solver->random)
                          ? improve(&problem, (uint64_t)pace->ticks, &solver->budget)
                          : VERDICT_UNKNOWN;
    if (verdict == VERDICT_NO)
        pace->size *= problem.cdcl.conflicts < FEW_CONFLICTS ? 1.25 : 1.1;
    else
        pace->size *= 0.9;
    pace->ticks *= best->cost < before ? 0.9 : 1.02;
    search_count(problem.pool.context, COUNTER_DISPATCH_NEIGHBOURHOODS, 1);
    pool_clear(&problem.pool);
}

/* A neighbourhood begins only if there is room for at least half of its ticks. */
static bool has_room(LnsPace *pace, const Plan *best, double turn, Solver *solver) {
    double least_ticks = solver_option(solver, OPTION_DISPATCH_LNS_TICKS);
    pace->ticks = lesser(greater(pace->ticks, least_ticks), turn);
    return (double)solver->budget.left >= pace->ticks / 2 &&
           budget_spend(&solver->budget, BUILD_TICKS * (best->count + UINT64_C(100)));
}

bool dispatch_lns_run(LnsPace *pace, Plan *best, const JobShop *shop, int64_t enough,
                      Solver *solver) {
    Pool pool = {.context = solver->budget.context};
    ParallelTracks tracks;
    double turn = (double)solver->budget.left;
    pace->size = pace->size > 0 ? pace->size : FIRST_SIZE;
    if (parallel_tracks_find(&tracks, &pool, shop))
        while (best->cost > enough && has_room(pace, best, turn, solver))
            try_neighbourhood(pace, best, shop, &tracks, solver);
    pool_clear(&pool);
    return context_ok(solver->budget.context);
}
