/* The exact search of the dispatching engine against the oracle of shops.h.
 *
 *     exact PROPERTY SEEDS [OPTIONS]
 *
 * Prints the first seed at which the property fails, and why; or else how often it had a point. */
#include <stdio.h>
#include <stdlib.h>

#include "dispatch/exact/cdcl.h"
#include "dispatch/exact/clustering.h"
#include "dispatch/exact/lns.h"
#include "dispatch/exact/parallel_tracks.h"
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

static bool are_equal(const DispatchResult *a, const DispatchResult *b) {
    bool equal = a->lower_bound == b->lower_bound && a->solved_by == b->solved_by &&
                 a->plan.cost == b->plan.cost && a->plan.count == b->plan.count;
    for (uint32_t i = 0; equal && i < a->plan.count; i++)
        equal = a->plan.events[i].time == b->plan.events[i].time &&
                a->plan.events[i].operation == b->plan.events[i].operation;
    return equal;
}

static size_t counted(Counter counter) {
    return atomic_load(&state.statistics.count[counter]);
}

/* Tells if every kind of lane has run. */
static const char *threads_change_nothing(Pool *pool, const JobShop *shop) {
    DispatchResult alone, shared;
    size_t horizons = counted(COUNTER_DISPATCH_HORIZONS);
    size_t neighbourhoods = counted(COUNTER_DISPATCH_NEIGHBOURHOODS);
    const char *fault = solve_shop(&alone, pool, shop, TECHNIQUE_ANY, 0.01);
    telling += counted(COUNTER_DISPATCH_HORIZONS) > horizons &&
               counted(COUNTER_DISPATCH_NEIGHBOURHOODS) > neighbourhoods;
    pool->context->workers = 3;
    fault = fault ? fault : solve_shop(&shared, pool, shop, TECHNIQUE_ANY, 0.01);
    pool->context->workers = 0;
    return fault || are_equal(&alone, &shared) ? fault : "threads give another result";
}

/* From a first plan, in neighbourhoods that leave most of it fixed. Tells if it reaches the optimum
 * from above. */
static const char *neighbourhoods_keep_the_rules(Pool *pool, const JobShop *shop) {
    DispatchResult result, exact;
    const char *fault = solve_shop(&result, pool, shop, TECHNIQUE_LOCAL_SEARCH, 0);
    int64_t first = result.plan.cost;
    fault = fault ? fault : solve_shop(&exact, pool, shop, TECHNIQUE_BRANCH_AND_BOUND, 0.001);
    for (uint64_t seed = 0; !fault && first != NEVER && seed < 6; seed++) {
        Solver solver = {budget_start(pool->context, 0.0003, UNLIMITED), .random = seed};
        LnsPace pace = {.size = 1};
        fault = dispatch_lns_run(&pace, &result.plan, shop, exact.lower_bound, &solver)
                    ? shop_fault(shop, &result.plan)
                    : "the call failed";
    }
    if (fault)
        return fault;
    telling += result.plan.cost < first && result.plan.cost == exact.lower_bound;
    return result.plan.cost > first               ? "the plan costs more"
           : result.plan.cost < exact.lower_bound ? "a plan is below the bound"
                                                  : NULL;
}

static long allocations_left;

static void *resize_or_refuse(void *block, size_t size) {
    return allocations_left-- ? realloc(block, size) : NULL;
}

/* Each allocation fails in turn, until the search needs no more. */
static const char *fail_in_turn(Pool *pool, const JobShop *shop, Technique method, double effort) {
    for (long allowed = 0;; allowed++) {
        Context context = {resize_or_refuse, free, never_stop, .search = pool->context->search};
        Pool own = {.context = &context};
        DispatchResult result;
        allocations_left = allowed;
        const char *fault = solve_shop(&result, &own, shop, method, effort);
        pool_clear(&own);
        if (allocations_left >= 0) {
            telling += method == TECHNIQUE_LOCAL_SEARCH
                           ? counted(COUNTER_DISPATCH_HORIZONS) > 0
                           : result.lower_bound > job_shop_cost_alone(shop, pool->context);
            return fault;
        }
        if (!fault || context.status != STATUS_NO_MEMORY)
            return "a failed allocation is not reported";
    }
}

static const char *failures_are_reported(Pool *pool, const JobShop *shop) {
    return fail_in_turn(pool, shop, TECHNIQUE_BRANCH_AND_BOUND, 0.0003);
}

static const char *local_failures_are_reported(Pool *pool, const JobShop *shop) {
    return fail_in_turn(pool, shop, TECHNIQUE_LOCAL_SEARCH, 0.0008);
}

static const char *neighbourhoods_report_failures(Pool *pool, const JobShop *shop) {
    DispatchResult result;
    const char *fault = solve_shop(&result, pool, shop, TECHNIQUE_LOCAL_SEARCH, 0);
    for (long allowed = 0; !fault && plan_exists(&result.plan); allowed++) {
        Context context = {resize_or_refuse, free, never_stop, .search = pool->context->search};
        Solver solver = {.budget = budget_start(&context, 0.00012, UNLIMITED)};
        allocations_left = allowed;
        bool ok = dispatch_lns_run(&(LnsPace){0}, &result.plan, shop, 0, &solver);
        if (allocations_left >= 0)
            break;
        telling++;
        fault = ok || context.status != STATUS_NO_MEMORY ? "a failed allocation is not reported"
                                                         : shop_fault(shop, &result.plan);
    }
    return fault;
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
        !cdcl_create(cdcl, pool, &part.shop, NULL))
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
        !cdcl_create(cdcl, pool, &part.shop, NULL))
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

/* A stage has an operation for each track of a station. Now and then one differs from its twins. */
static void add_call(ShopMaker *maker, Operation operation, List tracks, uint32_t next_width) {
    JobShop *shop = maker->shop;
    uint32_t next = job_shop_size(shop) + tracks.count;
    int64_t release = maker->has_releases ? shop_below(maker, 3) : 0;
    for (uint32_t i = 0; i < tracks.count; i++) {
        Operation twin = operation;
        ResourceUse use = {tracks.at[i], .release = release + shop_one_in(maker, 150)};
        int64_t *values[] = {&twin.min_duration, &twin.earliest, &twin.cost, &twin.delay_cost};
        *values[shop_below(maker, COUNT_OF(values))] += shop_one_in(maker, 60);
        for (uint32_t k = 0; k < next_width - (i && next_width > 1 && shop_one_in(maker, 30)); k++)
            (void)lists_add(&shop->successors, maker->pool, next + k);
        (void)array_push(maker->pool, &shop->uses, use);
        (void)job_shop_add(shop, maker->pool, twin);
    }
}

/* Trains run both ways along stations of up to three tracks, and a few turn round. */
static bool generate_loops(JobShop *shop, Pool *pool, uint64_t seed, ShopSize size) {
    ShopMaker maker = {.shop = shop, .pool = pool, .random = scramble(seed)};
    uint32_t resources[3 * SHOP_MOST_TRAINS];
    List stations[SHOP_MOST_TRAINS] = {0};
    *shop = (JobShop){0};
    maker.has_releases = shop_one_in(&maker, 3);
    maker.has_deadlines = shop_one_in(&maker, 4);
    maker.is_instant = shop_one_in(&maker, 2);
    for (uint32_t i = 0; i < size.resources; i++) {
        uint32_t width = i % 2 ? 2U + shop_one_in(&maker, 8) : 1U + shop_one_in(&maker, 6);
        for (stations[i].at = resources + shop->resource_count; stations[i].count < width;)
            stations[i].at[stations[i].count++] = shop->resource_count++;
    }
    for (uint32_t train = 0; size.resources && train < size.trains; train++) {
        uint32_t stages = 1 + shop_below(&maker, size.stages), step = train % 2 ? 1 : NONE;
        uint32_t place = shop_below(&maker, size.resources) + stages * size.resources;
        for (uint32_t stage = 0, time = shop_below(&maker, 3); stage < stages; stage++) {
            bool is_last = stage + 1 == stages;
            Operation operation = shop_draw_operation(&maker, time, !stage, is_last);
            List tracks = stations[place % size.resources];
            operation.train = train;
            place += step = shop_one_in(&maker, 25) ? -step : step;
            add_call(&maker, operation, tracks,
                     is_last ? 0 : stations[place % size.resources].count);
        }
    }
    return context_ok(pool->context) && job_shop_finish(shop, pool);
}

/* Of the cases in which some tracks are taken as one. */
static const char *tracks_lose_nothing(Pool *pool, const JobShop *shop) {
    DispatchResult merged, apart;
    ParallelTracks tracks;
    if (!parallel_tracks_find(&tracks, pool, shop) ||
        !memchr(tracks.is_kept, false, job_shop_size(shop)))
        return NULL;
    const char *fault = solve_shop(&merged, pool, shop, TECHNIQUE_BRANCH_AND_BOUND, 0.02);
    state.options.change[OPTION_DISPATCH_PARALLEL_TRACKS] = -1;
    fault = fault ? fault : solve_shop(&apart, pool, shop, TECHNIQUE_BRANCH_AND_BOUND, 0.02);
    state.options.change[OPTION_DISPATCH_PARALLEL_TRACKS] = 0;
    if (fault)
        return fault;
    telling += merged.lower_bound == apart.plan.cost && apart.lower_bound == merged.plan.cost;
    return merged.lower_bound > apart.plan.cost || apart.lower_bound > merged.plan.cost
               ? "a plan is below the other's bound"
               : NULL;
}

static const struct {
    const char *name;
    const char *(*check)(Pool *pool, const JobShop *shop);
    ShopSize size;
    bool has_loops;
} PROPERTIES[] = {
    {"clustering", clustering_has_each_train, .size = {9, 8, 8}},
    {"serial", serial_plan_is_valid, .size = {9, 8, 8}},
    {"optimum", proves_optimum, .size = {4, 4, 5}},
    {"bounds", bounds_hold, .size = {4, 4, 5}},
    {"larger", beats_local_search, .size = {9, 8, 8}},
    {"threads", threads_change_nothing, .size = {9, 8, 8}},
    {"failures", failures_are_reported, .size = {6, 5, 5}},
    {"local-failures", local_failures_are_reported, .size = {6, 5, 5}},
    {"group", group_is_minimal, .size = {4, 4, 5}},
    {"shortcuts", shortcuts_change_nothing, .size = {3, 4, 5}},
    {"network", network_is_undone, .size = {4, 6, 5}},
    {"neighbourhoods", neighbourhoods_keep_the_rules, .size = {9, 8, 8}},
    {"failures-in-neighbourhoods", neighbourhoods_report_failures, {6, 3, 4}, true},
    {"neighbourhoods-in-loops", neighbourhoods_keep_the_rules, {7, 5, 6}, true},
    {"loops", proves_optimum, {4, 2, 2}, true},
    {"larger-loops", tracks_lose_nothing, {7, 5, 6}, true},
    {"failures-in-loops", failures_are_reported, {6, 3, 4}, true},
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
        bool (*generate)(JobShop *, Pool *, uint64_t, ShopSize) =
            PROPERTIES[which].has_loops ? generate_loops : shop_generate;
        const char *fault = generate(&shop, &pool, (uint64_t)seed, PROPERTIES[which].size) &&
                                    (seed % 2 || add_shortcuts(&shop, &pool, (uint64_t)seed))
                                ? PROPERTIES[which].check(&pool, &shop)
                                : "no shop";
        pool_clear(&pool);
        if (fault)
            return printf("seed %ld: %s\n", seed, fault) > 0;
    }
    return printf("%ld\n", telling) < 0;
}
