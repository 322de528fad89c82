#include "events/replan.h"

#include <string.h>

#include "base/integers.h"
#include "base/sort.h"
#include "base/system.h"
#include "dispatch/keep_order.h"
#include "events/replan_now.h"
#include "events/replan_restore.h"
#include "events/replan_routes.h"

/* Of the effort and of the time limit, one part in so many is kept for taking changes back. */
enum { RESTORE_SHARE = 5 };

static void set_stuck_train(DispatchResult *result, uint32_t train) {
    result->lower_bound = NEVER;
    result->waits_for[train] = train;
}

static void set_stuck_group(DispatchResult *result, const bool *is_stuck, uint32_t train_count) {
    uint32_t first = NONE, last = NONE;
    for (uint32_t train = 0; train < train_count; train++) {
        if (!is_stuck[train])
            continue;
        *(last == NONE ? &first : &result->waits_for[last]) = train;
        last = train;
    }
    result->waits_for[last] = first;
    result->lower_bound = NEVER;
}

static bool keep_order(DispatchResult *result, Pool *scratch, const JobShop *shop,
                       const Plan *earlier) {
    bool *is_stuck = pool_zeroed(scratch, shop->train_count, sizeof *is_stuck);
    if (!is_stuck)
        return false;
    plan_copy(&result->plan, earlier);
    result->plan.cost = NEVER;
    result->lower_bound = 0;
    Verdict verdict = plan_keep_order_or_blame(&result->plan, shop, scratch->context, is_stuck);
    if (verdict == VERDICT_NO) {
        result->plan.count = 0;
        set_stuck_group(result, is_stuck, shop->train_count);
    }
    if (verdict == VERDICT_YES)
        result->lower_bound = job_shop_cost_alone(shop, scratch->context);
    return context_ok(scratch->context);
}

/* Leaves `start` without a plan if neither placing gives one. */
static bool find_start(Plan *start, Plan *whole, const JobShop *shop, const Replan *replan,
                       Context *context) {
    for (RoutePlacing placing = PLACE_BY_TIME; placing <= PLACE_LAST; placing++) {
        if (!routes_complete(whole, &replan->earlier, shop, placing, replan->now, context))
            return false;
        if (plan_keep_order(whole, shop, context) == VERDICT_YES && whole->cost < start->cost)
            plan_copy(start, whole);
    }
    return context_ok(context);
}

/* A new train has no route or order to go back to. */
static bool restore(Plan *plan, Plan *whole, Pool *scratch, const JobShop *shop,
                    const Replan *replan, Budget *budget) {
    bool *is_known = pool_zeroed(scratch, shop->train_count, sizeof *is_known);
    if (!is_known ||
        !routes_complete(whole, &replan->earlier, shop, PLACE_BY_TIME, 0, scratch->context))
        return false;
    for (uint32_t i = 0; i < replan->earlier.count; i++)
        is_known[shop->operations.at[replan->earlier.events[i].operation].train] = true;
    uint32_t count = 0;
    for (uint32_t i = 0; i < whole->count; i++)
        if (is_known[shop->operations.at[whole->events[i].operation].train])
            whole->events[count++] = whole->events[i];
    whole->count = count;
    return replan_restore(plan, whole, shop, budget);
}

static bool search(DispatchResult *result, Pool *scratch, const JobShop *shop, const Replan *replan,
                   Solver *solver) {
    Plan whole;
    if (!plan_create(&whole, scratch, shop) ||
        !find_start(&result->plan, &whole, shop, replan, scratch->context))
        return false;
    Budget *budget = &solver->budget, kept = budget_lend(budget, budget->left / RESTORE_SHARE);
    if (budget->deadline >= 0)
        budget->deadline -= (budget->deadline - system_seconds()) / RESTORE_SHARE;
    bool ok = dispatch_solve(result, scratch, shop, solver);
    budget->deadline = kept.deadline;
    budget_return(budget, &kept);
    return ok && (!plan_exists(&result->plan) ||
                  restore(&result->plan, &whole, scratch, shop, replan, budget));
}

static bool solve(DispatchResult *result, Pool *scratch, const JobShop *shop, const Replan *replan,
                  Solver *solver) {
    return replan->keeps_order ? keep_order(result, scratch, shop, &replan->earlier)
                               : search(result, scratch, shop, replan, solver);
}

static bool solve_from_now(DispatchResult *result, Pool *scratch, const JobShop *shop,
                           const Replan *replan, Solver *solver) {
    const Plan *earlier = &replan->earlier;
    Plan past = *earlier;
    past.count = search_by_key(earlier->events, earlier->count, sizeof(Event), replan->now - 1);
    RemainingShop rest;
    if (!remaining_shop_build(&rest, scratch, shop, &past, replan->now))
        return false;
    if (rest.stuck_train != NONE) {
        set_stuck_train(result, rest.stuck_train);
        return true;
    }
    Replan inner = *replan;
    if (!plan_create(&inner.earlier, scratch, &rest.shop))
        return false;
    for (const Event *event = earlier->events; event < earlier->events + earlier->count; event++) {
        uint32_t operation = rest.remaining[event->operation];
        if (operation != NONE) {
            inner.earlier.events[inner.earlier.count++] = (Event){event->time, operation};
        } else if (replan->keeps_order) { /* it is too late for a `latest` on the route */
            set_stuck_train(result, shop->operations.at[event->operation].train);
            return true;
        }
    }
    if (!solve(result, scratch, &rest.shop, &inner, solver))
        return false;
    /* The past has the same times, and here gets back its order within an instant. */
    for (uint32_t i = 0; plan_exists(&result->plan) && i < result->plan.count; i++) {
        Event *event = &result->plan.events[i];
        event->operation =
            i < past.count ? past.events[i].operation : rest.original[event->operation];
    }
    return true;
}

bool replan_solve(DispatchResult *result, Pool *pool, const JobShop *shop, const Replan *replan,
                  Solver *solver) {
    Pool scratch = {.context = pool->context};
    uint32_t *waits_for = result->waits_for = pool_indices(pool, shop->train_count);
    bool ok = waits_for &&
              (replan->now > 0 ? solve_from_now : solve)(result, &scratch, shop, replan, solver);
    if (ok && result->waits_for &&
        result->waits_for != waits_for) /* the engine's is in `scratch` */
        memcpy(waits_for, result->waits_for, shop->train_count * sizeof *waits_for);
    result->waits_for = waits_for;
    solver_report(solver, result->plan.cost, result->lower_bound);
    pool_clear(&scratch);
    return ok;
}
