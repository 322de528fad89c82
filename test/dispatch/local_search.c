/* The local search of the dispatching engine on seeded shops.
 *
 *     local_search NAME COUNT
 *
 * Prints a line for each fault, and then how many shops had a plan and on how many it did well. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "dispatch/crossover.h"
#include "dispatch/heuristic/first_plan.h"
#include "dispatch/heuristic/local_search.h"
#include "dispatch/heuristic/rolling_horizon.h"
#include "shops.h"

#define LARGER_SHOP ((ShopSize){9, 8, 10})

typedef struct {
    Pool *pool;
    JobShop shop;
    uint64_t seed, random;
    bool (*run)(LocalSearch *search, Plan *best, int64_t enough, Solver *solver);
    bool has_plan, did_well;
    RouteNetwork network; /* build() makes these three */
    TrainInserter inserter;
    FirstPlan first;
} ShopTrial;

static void expect(const ShopTrial *trial, bool holds, const char *fault) {
    if (!holds)
        printf("seed %" PRIu64 ": %s\n", trial->seed, fault);
}

static void expect_valid(const ShopTrial *trial, const Plan *plan) {
    const char *fault = plan_exists(plan) ? shop_fault(&trial->shop, plan) : NULL;
    expect(trial, !fault, fault);
}

static Plan no_plan(ShopTrial *trial) {
    Plan plan;
    plan_create(&plan, trial->pool, &trial->shop);
    return plan;
}

/* A new search, in a few turns. */
static void search(ShopTrial *trial, Plan *plan, int64_t enough, double effort) {
    LocalSearch *search = local_search_create(trial->pool, &trial->shop);
    for (uint64_t turn = 0; turn < 4; turn++) {
        Solver solver = {budget_start(trial->pool->context, effort / 4, UNLIMITED),
                         .random = trial->seed + turn};
        int64_t before = plan->cost;
        expect(trial, trial->run(search, plan, enough, &solver), "it failed");
        expect(trial, plan->cost <= before, "the plan got worse");
        expect_valid(trial, plan);
    }
}

static void test_optimum(ShopTrial *trial) {
    shop_generate(&trial->shop, trial->pool, trial->seed, SMALL_SHOP);
    int64_t optimum = shop_optimum(&trial->shop);
    Plan plan = no_plan(trial);
    search(trial, &plan, optimum == NEVER ? 0 : optimum, optimum == NEVER ? 0.0003 : 0.01);
    expect(trial, plan.cost >= optimum, "it beats the oracle");
    trial->has_plan = optimum != NEVER;
    trial->did_well = trial->has_plan && plan.cost == optimum;
}

/* The rolling horizon alone, from a first plan. */
static void test_replanning(ShopTrial *trial) {
    shop_generate(&trial->shop, trial->pool, trial->seed, SMALL_SHOP);
    int64_t optimum = shop_optimum(&trial->shop);
    Plan plan = no_plan(trial);
    search(trial, &plan, NEVER - 1, 0.0003);
    trial->has_plan = plan_exists(&plan);
    if (!trial->has_plan || plan.cost == optimum)
        return;
    trial->run = local_search_replan;
    search(trial, &plan, optimum, 0.003);
    expect(trial, plan.cost >= optimum, "it beats the oracle");
    trial->did_well = plan.cost == optimum;
}

static bool are_equal(const Plan *a, const Plan *b) {
    bool equal = a->cost == b->cost && a->count == b->count;
    for (uint32_t i = 0; equal && i < a->count; i++)
        equal = a->events[i].time == b->events[i].time &&
                a->events[i].operation == b->events[i].operation;
    return equal;
}

/* Two searches agree, and a third leaves their plan alone or improves it. */
static void test_start_plan(ShopTrial *trial) {
    shop_generate(&trial->shop, trial->pool, trial->seed, LARGER_SHOP);
    Plan first = no_plan(trial), second = no_plan(trial);
    search(trial, &first, NEVER - 1, 0.001);
    search(trial, &second, NEVER - 1, 0.001);
    expect(trial, are_equal(&first, &second), "two runs differ");
    trial->has_plan = plan_exists(&first);
    if (!trial->has_plan)
        return;
    search(trial, &second, 0, 0.001);
    trial->did_well = second.cost < first.cost;
    expect(trial, trial->did_well || are_equal(&first, &second), "it changed without a gain");
}

static void add_operation(ShopTrial *trial, Operation operation, uint32_t resource,
                          uint32_t successors) {
    JobShop *shop = &trial->shop;
    for (uint32_t i = 0; i < 32; i++)
        if (successors >> i & 1)
            lists_add(&shop->successors, trial->pool, job_shop_size(shop) + i);
    (void)array_push(trial->pool, &shop->uses, (ResourceUse){.resource = resource});
    operation.latest = NEVER;
    job_shop_add(shop, trial->pool, operation);
}

/* Train 0 goes first and makes train 1 late. Later it takes a slow track, at no cost to anyone. */
static void test_idle_change(ShopTrial *trial) {
    int64_t slow = 2 + random_below(&trial->random, 50);
    trial->shop.resource_count = 5;
    add_operation(trial, (Operation){.min_duration = 10, .due = NEVER}, 0, 1 << 1);
    add_operation(trial, (Operation){.earliest = 30, .due = NEVER}, 1, 1 << 1 | 1 << 2);
    add_operation(trial, (Operation){.min_duration = 1, .due = NEVER}, 2, 1 << 2);
    add_operation(trial, (Operation){.min_duration = slow, .due = NEVER}, 3, 1 << 1);
    add_operation(trial, (Operation){.due = NEVER}, 4, 0);
    add_operation(trial, (Operation){.min_duration = 5, .delay_cost = 1, .train = 1}, 0, 0);
    job_shop_finish(&trial->shop, trial->pool);
    Event events[] = {{0, 0}, {30, 1}, {30, 3}, {30, 5}, {30 + slow, 4}};
    Plan plan = no_plan(trial);
    plan_copy(&plan, &(Plan){events, COUNT_OF(events), 30});
    expect_valid(trial, &plan);
    search(trial, &plan, 0, 0.01);
    trial->has_plan = plan.cost == 0;
    trial->did_well = plan.events[plan.count - 1].time == 30 + slow;
}

/* The network */

/* The oracle's longest paths, with an arc for every pair in the order of the plan. */
static bool is_earliest(const RouteNetwork *network, const Plan *plan) {
    static ShopRoutes routes;
    const JobShop *shop = routes.shop = network->shop;
    routes.arc_count = 0;
    memset(routes.is_used, 0, sizeof routes.is_used);
    shop_read_routes(&routes, plan);
    for (uint32_t i = 0; i < plan->count; i++) {
        uint32_t a = plan->events[i].operation;
        if (routes.next[a] != NONE)
            routes.arcs[routes.arc_count++] =
                (ShopArc){a, routes.next[a], shop->operations.at[a].min_duration, false};
        for (uint32_t k = i + 1; k < plan->count; k++)
            shop_order(&routes, a, plan->events[k].operation);
    }
    for (size_t i = 0; i < shop->links.count; i++) {
        OperationLink link = shop->links.at[i];
        if (network->is_kept[i] && routes.is_used[link.from] && routes.is_used[link.to])
            routes.arcs[routes.arc_count++] = (ShopArc){link.from, link.to, link.min_time, true};
    }
    bool is_equal = shop_find_starts(&routes);
    for (uint32_t i = 0; i < plan->count; i++)
        is_equal &= routes.start[plan->events[i].operation] == plan->events[i].time;
    return is_equal;
}

static uint64_t fingerprint(const RouteNetwork *network) {
    const JobShop *shop = network->shop;
    uint64_t hash = scramble((uint64_t)network->cost) + (uint64_t)network->violations;
    for (const EventNode *node = network->nodes; node < network->nodes + job_shop_size(shop);
         node++)
        hash = scramble(scramble(hash + (uint64_t)node->moment) + (uint64_t)node->floor) +
               ((uint64_t)node->previous << 32) + node->next + node->is_queued + node->is_saved;
    for (const List *order = network->orders; order < network->orders + shop->resource_count;
         order++)
        for (uint32_t i = 0; i < order->count; i++) {
            const OrderedClaim *claim = &network->claims[order->at[i]];
            hash = scramble(hash + order->at[i]) + ((uint64_t)claim->before << 32) + claim->after;
        }
    for (uint32_t train = 0; train < shop->train_count; train++)
        hash = scramble(hash + network->entry[train]) + (uint64_t)network->train_cost[train];
    return hash_bytes(hash, (const char *)network->is_kept, shop->links.count);
}

static int64_t any_length(ShopTrial *trial, const RouteNetwork *network) {
    int64_t time = random_below(&trial->random, 12);
    return time > 8 ? NEVER : time << network->rank_bits;
}

/* Whatever it costs, and without the last propagation. */
static bool change_anything(ShopTrial *trial) {
    RouteNetwork *network = &trial->network;
    RemovalStyle style = {.trains = 1 + random_below(&trial->random, 4)};
    style.before = any_length(trial, network);
    style.after = any_length(trial, network);
    RouteSpot spot = removal_spot(network, (MomentRange){0, NEVER}, &trial->random);
    RouteCuts removal = removal_choose(network, trial->first.anchor, spot, style, &trial->random);
    for (uint32_t i = 0; i < removal.count; i++)
        routes_cut(network, removal.cuts[i]);
    bool ok = true;
    for (uint32_t i = 0; ok && i < removal.count; i++) {
        InsertionStyle way = {.most_push = any_length(trial, network), .noise = 9, .stop = NONE};
        way.push_weight = random_below(&trial->random, 3);
        way.break_weight = random_below(&trial->random, 3);
        way.labels_per_gap = 2;
        way.seed = random_next(&trial->random);
        ok = inserter_close(&trial->inserter, removal.cuts[i], way);
    }
    return ok;
}

static bool make_any_move(ShopTrial *trial) {
    RouteNetwork *network = &trial->network;
    if (!change_anything(trial))
        return false;
    bool ok = routes_propagate(network, NONE);
    expect(trial, !network->queue.count, "an insertion made a cycle");
    return ok;
}

/* Makes a first plan in a new network, if it can. */
static RouteNetwork *build(ShopTrial *trial) {
    shop_generate(&trial->shop, trial->pool, trial->seed, LARGER_SHOP);
    trial->shop.horizon *= 100; /* so that only a cycle reaches it */
    routes_create(&trial->network, trial->pool, &trial->shop);
    inserter_create(&trial->inserter, trial->pool, &trial->network);
    first_plan_create(&trial->first, trial->pool, &trial->inserter);
    first_plan_restart(&trial->first, &trial->random);
    for (int step = 0; step < 60 && !trial->has_plan; step++)
        trial->has_plan = first_plan_step(&trial->first, &trial->random);
    return &trial->network;
}

static Plan wander(ShopTrial *trial) {
    RouteNetwork *network = &trial->network;
    Plan plan = no_plan(trial);
    for (int move = 0; move < 6; move++)
        (make_any_move(trial) ? routes_commit : routes_undo)(network);
    routes_write_plan(network, NULL, &plan);
    return plan;
}

static void test_crossover(ShopTrial *trial) {
    RouteNetwork *network = build(trial);
    if (!trial->has_plan)
        return;
    Plan child = wander(trial), other = wander(trial);
    int64_t cost = least(child.cost, other.cost);
    plan_cross(&child, &other, &trial->shop, trial->pool->context);
    expect_valid(trial, &child);
    expect(trial, child.cost <= cost, "the child costs more than a parent");
    trial->did_well = child.cost < cost;
    expect(trial, routes_load(network, &child) && network->cost <= child.cost,
           "the search cannot go on from the child");
}

static bool has_soft_link(const JobShop *shop) {
    for (size_t i = 0; i < shop->links.count; i++)
        if (shop->links.at[i].break_cost != NEVER)
            return true;
    return false;
}

/* A change that is given up early would have cost too much. */
static void test_early_refusal(ShopTrial *trial) {
    RouteNetwork *network = build(trial);
    for (int move = 0; trial->has_plan && move < 20; move++) {
        int64_t most = network->cost - 10 + random_below(&trial->random, 20);
        if (!change_anything(trial)) {
            routes_undo(network);
            continue;
        }
        bool is_within = routes_propagate_within(network, most), is_early = network->queue.count;
        bool is_valid = routes_propagate(network, NONE);
        if (is_within || !has_soft_link(&trial->shop))
            expect(trial, is_within == (is_valid && network->cost <= most), "a wrong answer");
        expect(trial, !(is_within && is_early), "events were left in the queue");
        trial->did_well |= is_early;
        (is_valid ? routes_commit : routes_undo)(network);
    }
}

static uint64_t fingerprint_up_to(const RouteNetwork *network, int64_t horizon) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < job_shop_size(network->shop); i++)
        hash = scramble(hash + (uint64_t)least(network->nodes[i].moment, horizon + 1));
    return hash;
}

/* What is left to propagate changes nothing up to the horizon. */
static void test_horizon(ShopTrial *trial) {
    RouteNetwork *network = build(trial);
    for (int move = 0; trial->has_plan && move < 20; move++) {
        int64_t horizon = (int64_t)random_below(&trial->random, 60) << network->rank_bits;
        bool ok = change_anything(trial) && routes_propagate_to(network, horizon);
        uint64_t before = fingerprint_up_to(network, horizon);
        trial->did_well |= ok && network->queue.count;
        ok = ok && routes_propagate(network, NONE);
        expect(trial, !ok || fingerprint_up_to(network, horizon) == before, "an event has moved");
        (ok ? routes_commit : routes_undo)(network);
    }
}

/* The plan is valid after each step, and at the end the trains have accrued its whole cost. */
static void test_rolling(ShopTrial *trial) {
    RouteNetwork *network = build(trial);
    RouteMover mover = {&trial->inserter, trial->first.anchor, .random = &trial->random};
    PlanHorizon horizon;
    if (!trial->has_plan || !horizon_create(&horizon, trial->pool, &mover))
        return;
    Plan plan = no_plan(trial);
    int64_t before = network->cost;
    for (horizon_begin(&horizon); horizon_step(&horizon);) {
        routes_write_plan(network, NULL, &plan);
        expect_valid(trial, &plan);
    }
    for (uint32_t train = 0; train < trial->shop.train_count; train++)
        expect(trial, (int64_t)horizon.accrued[train] == network->train_cost[train],
               "a cost is off");
    trial->did_well = network->cost < before;
}

static void test_network(ShopTrial *trial) {
    RouteNetwork *network = build(trial);
    Plan plan = no_plan(trial);
    for (int move = 0; trial->has_plan && move < 20; move++) {
        uint64_t before = fingerprint(network);
        if (make_any_move(trial) && random_below(&trial->random, 4)) {
            routes_commit(network);
            trial->did_well |= fingerprint(network) != before;
        } else {
            routes_undo(network);
            expect(trial, fingerprint(network) == before, "undo left a trace");
        }
        routes_write_plan(network, NULL, &plan);
        expect_valid(trial, &plan);
        expect(trial, is_earliest(network, &plan), "the times are not the longest paths");
        if (move == 10) {
            trial->has_plan = routes_load(network, &plan);
            expect(trial, !trial->has_plan || network->cost <= plan.cost,
                   "loading raised the cost");
        }
    }
}

static const struct {
    const char *name;
    void (*run)(ShopTrial *trial);
} TESTS[] = {{"optimum", test_optimum},         {"start_plan", test_start_plan},
             {"idle_change", test_idle_change}, {"replanning", test_replanning},
             {"network", test_network},         {"early_refusal", test_early_refusal},
             {"horizon", test_horizon},         {"rolling", test_rolling},
             {"crossover", test_crossover}};

static bool never_stop(Context *context) {
    (void)context;
    return true;
}

int main(int count, char **arguments) {
    for (size_t i = 0; count == 3 && i < COUNT_OF(TESTS); i++) {
        if (strcmp(arguments[1], TESTS[i].name) != 0)
            continue;
        unsigned with_plan = 0, done_well = 0;
        for (uint64_t seed = strtoull(arguments[2], NULL, 10); seed > 0; seed--) {
            Context context = {.resize = realloc, .release = free, .poll = never_stop};
            Pool pool = {.context = &context};
            ShopTrial trial = {
                .pool = &pool, .seed = seed, .random = seed, .run = local_search_anneal};
            TESTS[i].run(&trial);
            with_plan += trial.has_plan;
            done_well += trial.did_well;
            pool_clear(&pool);
        }
        printf("with_plan %u done_well %u\n", with_plan, done_well);
        return 0;
    }
    (void)fputs("usage: local_search NAME COUNT\n", stderr);
    return 2;
}
