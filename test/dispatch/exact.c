/* The exact search of the dispatching engine against the oracle of shops.h.
 *
 *     exact PROPERTY SEEDS [OPTIONS]
 *
 * Prints the first seed at which the property fails, and why; or else how often it had a point. */
#include <stdio.h>
#include <stdlib.h>

#include "dispatch/exact/cdcl.h"
#include "dispatch/exact/clustering.h"
#include "dispatch/exact/subproblem.h"
#include "dispatch/serial_plan.h"
#include "dispatch/solve.h"
#include "shops.h"

static SearchState state;
static long telling; /* the cases in which the property was not trivial */

static bool never_stop(Context *context) {
    (void)context;
    return true;
}

static const char *solve_shop(DispatchResult *result, Pool *pool, const JobShop *shop,
                              Technique method, double effort) {
    Solver solver = {budget_start(pool->context, effort, UNLIMITED), .method = method};
    *result = (DispatchResult){0};
    if (!plan_create(&result->plan, pool, shop) || !dispatch_solve(result, pool, shop, &solver))
        return "the call failed";
    return plan_exists(&result->plan) ? shop_fault(shop, &result->plan) : NULL;
}

static const char *proves_optimum(Pool *pool, const JobShop *shop) {
    DispatchResult result;
    const char *fault = solve_shop(&result, pool, shop, TECHNIQUE_BRANCH_AND_BOUND, 1);
    int64_t optimum = shop_optimum(shop);
    telling += optimum && optimum != NEVER;
    return fault                           ? fault
           : result.plan.cost != optimum   ? "the cost is not the optimum"
           : result.lower_bound != optimum ? "the bound is not the optimum"
                                           : NULL;
}

static const char *bounds_hold(Pool *pool, const JobShop *shop) {
    int64_t optimum = shop_optimum(shop);
    for (int ticks = 0; ticks < 40000; ticks = 2 * ticks + 500) {
        DispatchResult result;
        const char *fault = solve_shop(&result, pool, shop, TECHNIQUE_ANY, ticks / 1e9);
        if (fault || result.lower_bound > optimum || result.plan.cost < optimum)
            return fault ? fault : "the optimum is not between the bound and the cost";
        telling += result.lower_bound < result.plan.cost;
    }
    return NULL;
}

/* Too large for the oracle: no plan of the local search may be below the proved optimum. */
static const char *beats_local_search(Pool *pool, const JobShop *shop) {
    DispatchResult exact, local;
    const char *fault = solve_shop(&exact, pool, shop, TECHNIQUE_BRANCH_AND_BOUND, 0.02);
    fault = fault ? fault : solve_shop(&local, pool, shop, TECHNIQUE_LOCAL_SEARCH, 0.002);
    telling += !fault && plan_exists(&exact.plan) && exact.lower_bound == local.plan.cost;
    return fault || local.plan.cost >= exact.lower_bound ? fault : "a plan is below the bound";
}

static long allocations_left;

static void *resize_or_refuse(void *block, size_t size) {
    return allocations_left-- ? realloc(block, size) : NULL;
}

/* Each allocation fails in turn, until the search needs no more. */
static const char *failures_are_reported(Pool *pool, const JobShop *shop) {
    for (long allowed = 0;; allowed++) {
        Context context = {resize_or_refuse, free, never_stop, .search = pool->context->search};
        Pool own = {.context = &context};
        DispatchResult result;
        allocations_left = allowed;
        const char *fault = solve_shop(&result, &own, shop, TECHNIQUE_BRANCH_AND_BOUND, 0.0003);
        pool_clear(&own);
        if (allocations_left >= 0) {
            telling += result.lower_bound > job_shop_cost_alone(shop, pool->context);
            return fault;
        }
        if (!fault || context.status != STATUS_NO_MEMORY)
            return "a failed allocation is not reported";
    }
}

/* Of the trains that wait, less one. */
static int64_t optimum_without(Pool *pool, const JobShop *shop, const uint32_t *waits_for,
                               uint32_t left_out) {
    bool is_kept[SHOP_MOST_OPERATIONS];
    Subproblem part;
    for (uint32_t i = 0; i < job_shop_size(shop); i++) {
        uint32_t train = shop->operations.at[i].train;
        is_kept[i] = waits_for[train] != NONE && train != left_out;
    }
    if (!subproblem_create(&part, pool, shop, is_kept))
        return -1;
    return part.shop.train_count ? shop_optimum(&part.shop) : 0;
}

static const char *group_is_minimal(Pool *pool, const JobShop *shop) {
    DispatchResult result;
    const char *fault = solve_shop(&result, pool, shop, TECHNIQUE_BRANCH_AND_BOUND, 1);
    if (fault || result.lower_bound != NEVER)
        return fault;
    telling++;
    if (optimum_without(pool, shop, result.waits_for, NONE) != NEVER)
        return "the group can run";
    for (uint32_t train = 0; train < shop->train_count; train++)
        if (result.waits_for[train] != NONE &&
            optimum_without(pool, shop, result.waits_for, train) == NEVER)
            return "the group has a train too many";
    return NULL;
}

static const char *shortcuts_change_nothing(Pool *pool, const JobShop *shop) {
    Subproblem part;
    if (!subproblem_create(&part, pool, shop, NULL))
        return "the call failed";
    if (job_shop_size(&part.shop) == job_shop_size(shop))
        return NULL;
    telling++;
    return shop_optimum(&part.shop) == shop_optimum(shop) ? NULL : "the optimum has changed";
}

/* The earliest end of a train over its routes from an operation on, where it could start then. */
static int64_t earliest_arrival(const JobShop *shop, uint32_t number, int64_t time) {
    const Operation *operation = &shop->operations.at[number];
    List after = lists_get(&shop->successors, number);
    time = greatest(time, operation->earliest);
    if (time > operation->latest)
        return NEVER;
    int64_t arrival = after.count ? NEVER : time + operation->min_duration;
    for (uint32_t i = 0; i < after.count; i++)
        arrival =
            least(arrival, earliest_arrival(shop, after.at[i], time + operation->min_duration));
    return arrival;
}

static const char *compare_arrivals(const Cdcl *cdcl, const JobShop *shop) {
    for (uint32_t train = 0; train < shop->train_count; train++) {
        int64_t arrival = NEVER;
        for (uint32_t i = shop->first_operation[train]; i < shop->first_operation[train + 1]; i++)
            if (!lists_get(&shop->predecessors, i).count)
                arrival = least(arrival, earliest_arrival(shop, i, 0));
        if (trail_lower(&cdcl->trail, cdcl->network.first_event[train + 1] - 1) != arrival)
            return "an arrival is not the earliest over all routes";
    }
    return NULL;
}

/* Before any decision, and again when a whole descent has been undone. */
static const char *network_is_undone(Pool *pool, const JobShop *shop) {
    Budget budget = budget_start(pool->context, UNLIMITED, UNLIMITED);
    Subproblem part;
    Cdcl *cdcl = pool_alloc(pool, 1, sizeof *cdcl);
    if (!cdcl || !subproblem_create(&part, pool, shop, NULL) ||
        !cdcl_create(cdcl, pool, &part.shop))
        return "the call failed";
    if (shop->links.count || !cdcl_rest(cdcl, &budget))
        return NULL;
    const char *fault = compare_arrivals(cdcl, shop);
    if (fault || !cdcl_set_all_trains(cdcl) ||
        cdcl_solve(cdcl, &(BoundLiterals){0}, &budget) != VERDICT_YES || cdcl->conflicts)
        return fault;
    telling += cdcl->orders.active.count > 0;
    return cdcl_rest(cdcl, &budget) && !cdcl->orders.active.count ? compare_arrivals(cdcl, shop)
                                                                  : "an arc has stayed";
}

static const char *clustering_has_each_train(Pool *pool, const JobShop *shop) {
    Subproblem part;
    Cdcl *cdcl = pool_alloc(pool, 1, sizeof *cdcl);
    if (!cdcl || !subproblem_create(&part, pool, shop, NULL) ||
        !cdcl_create(cdcl, pool, &part.shop))
        return "the call failed";
    const uint32_t *order = clustering_order(&cdcl->overlaps);
    uint32_t seen = 0;
    for (uint32_t i = 0; order && i < shop->train_count; i++)
        seen |= order[i] < shop->train_count ? 1U << order[i] : 0;
    telling += order && order[0];
    return seen + 1 == 1U << shop->train_count ? NULL : "the order lacks a train";
}

static const char *serial_plan_is_valid(Pool *pool, const JobShop *shop) {
    Plan plan;
    bool is_free = !shop->links.count;
    for (uint32_t i = 0; i < job_shop_size(shop); i++)
        is_free = is_free && shop->operations.at[i].latest == NEVER;
    if (!plan_create(&plan, pool, shop) || !serial_plan_find(&plan, shop, pool->context))
        return "the call failed";
    telling += is_free;
    if (plan_exists(&plan))
        return shop_fault(shop, &plan);
    return is_free ? "there is no plan, though nothing forbids one" : NULL;
}

/* Lets some operations that have no direction skip one of their successors. */
static bool add_shortcuts(JobShop *shop, Pool *pool, uint64_t random) {
    Lists successors = {0};
    for (uint32_t i = 0; i < job_shop_size(shop); i++) {
        List after = lists_get(&shop->successors, i);
        List next = after.count ? lists_get(&shop->successors, after.at[0]) : after;
        ResourceUses uses = job_shop_uses(shop, i);
        bool skips =
            next.count && next.at[0] > after.at[after.count - 1] && !random_below(&random, 4);
        for (uint32_t k = 0; k < uses.count; k++)
            skips = skips && !uses.at[k].direction;
        for (uint32_t k = 0; k < after.count + skips; k++)
            if (!lists_add(&successors, pool, k < after.count ? after.at[k] : next.at[0]))
                return false;
        if (!lists_close(&successors, pool))
            return false;
    }
    shop->successors = successors;
    shop->predecessors = shop->links_at = (Lists){0};
    return job_shop_finish(shop, pool);
}

static const struct {
    const char *name;
    const char *(*check)(Pool *pool, const JobShop *shop);
    ShopSize size;
} PROPERTIES[] = {
    {"clustering", clustering_has_each_train, {9, 8, 8}},
    {"serial", serial_plan_is_valid, {9, 8, 8}},
    {"optimum", proves_optimum, {4, 4, 5}},
    {"bounds", bounds_hold, {4, 4, 5}},
    {"larger", beats_local_search, {9, 8, 8}},
    {"failures", failures_are_reported, {6, 5, 5}},
    {"group", group_is_minimal, {4, 4, 5}},
    {"shortcuts", shortcuts_change_nothing, {3, 4, 5}},
    {"network", network_is_undone, {4, 6, 5}},
};

int main(int count, char **arguments) {
    static Context context = {realloc, free, never_stop, .search = &state};
    size_t which = 0;
    while (count > 2 && which < COUNT_OF(PROPERTIES) &&
           strcmp(arguments[1], PROPERTIES[which].name) != 0)
        which++;
    if (count < 3 || which == COUNT_OF(PROPERTIES) ||
        (count > 3 &&
         !search_options_parse(&state.options, arguments[3], strlen(arguments[3]), &context)))
        return 2;
    for (long seed = 1; seed <= strtol(arguments[2], NULL, 10); seed++) {
        Pool pool = {.context = &context};
        JobShop shop;
        const char *fault = shop_generate(&shop, &pool, (uint64_t)seed, PROPERTIES[which].size) &&
                                    (seed % 2 || add_shortcuts(&shop, &pool, (uint64_t)seed))
                                ? PROPERTIES[which].check(&pool, &shop)
                                : "no shop";
        pool_clear(&pool);
        if (fault)
            return printf("seed %ld: %s\n", seed, fault) > 0;
    }
    return printf("%ld\n", telling) < 0;
}
