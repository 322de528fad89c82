#include "dispatch/heuristic/local_search.h"

#include "base/integers.h"
#include "base/sort.h"
#include "dispatch/heuristic/first_plan.h"
#include "dispatch/heuristic/removal.h"

struct LocalSearch {
    RouteNetwork network;
    TrainInserter inserter;
    FirstPlan first;
    bool has_plan; /* in the network */
    uint64_t random;

    /* The cheapest state so far, and the operations in which the network may differ from it. */
    int64_t *best_moments, best_cost;
    uint32_t *changed, changed_count;
    bool *is_changed;
    int64_t seen_cost; /* of the cheapest plan that was handed in */
    Plan plan;         /* room to work in */

    uint64_t cycle_ticks, cycle_length;
    double heat; /* at the start of the cycle */
};

LocalSearch *local_search_create(Pool *pool, const JobShop *shop) {
    LocalSearch *search = pool_zeroed(pool, 1, sizeof *search);
    if (!search)
        return NULL;
    search->best_cost = search->seen_cost = NEVER;
    search->best_moments = pool_alloc(pool, job_shop_size(shop), sizeof(int64_t));
    search->changed = pool_indices(pool, job_shop_size(shop));
    search->is_changed = pool_zeroed(pool, job_shop_size(shop), sizeof(bool));
    bool ok = plan_create(&search->plan, pool, shop) &&
              routes_create(&search->network, pool, shop) &&
              inserter_create(&search->inserter, pool, &search->network) &&
              first_plan_create(&search->first, pool, &search->inserter);
    if (!ok)
        return NULL;
    first_plan_restart(&search->first, &search->random);
    search->network.work += 60 * (uint64_t)job_shop_size(shop) + 40 * (uint64_t)shop->uses.count;
    return search;
}

/* The best state */

static void note_change(LocalSearch *search, uint32_t operation) {
    if (!search->is_changed[operation])
        search->changed[search->changed_count++] = operation;
    search->is_changed[operation] = true;
}

static void keep_if_best(LocalSearch *search) {
    if (search->network.cost >= search->best_cost)
        return;
    search->best_cost = search->network.cost;
    search->network.work += 3 * (uint64_t)search->changed_count;
    while (search->changed_count) {
        uint32_t operation = search->changed[--search->changed_count];
        search->best_moments[operation] = search->network.nodes[operation].moment;
        search->is_changed[operation] = false;
    }
}

static void take_new_state(LocalSearch *search) {
    search->has_plan = true;
    for (uint32_t i = 0; i < job_shop_size(search->network.shop); i++)
        note_change(search, i);
    keep_if_best(search);
}

static bool write_best(LocalSearch *search, Plan *plan, Context *context) {
    Plan *room = &search->plan;
    room->count = 0;
    room->cost = search->best_cost;
    for (uint32_t i = 0; i < job_shop_size(search->network.shop); i++)
        if (search->best_moments[i] != NEVER)
            room->events[room->count++] = (Event){search->best_moments[i], i};
    if (!sort_by_key(context, room->events, room->count, sizeof(Event)))
        return false;
    for (uint32_t i = 0; i < room->count; i++)
        room->events[i].time >>= search->network.rank_bits;
    if (plan != room)
        plan_copy(plan, room);
    return true;
}

static void go_on_from(LocalSearch *search, const Plan *plan) {
    search->has_plan = false;
    if (routes_load(&search->network, plan))
        take_new_state(search);
    else
        first_plan_restart(&search->first, &search->random);
}

/* Moves */

static double uniform(LocalSearch *search) {
    return ((double)(random_next(&search->random) >> 12) + 0.5) * 0x1p-52;
}

/* About e^x, for x from -10 to 10. */
static double exponential(double x) {
    double power = 1 + x / 1024;
    for (int i = 0; i < 10; i++)
        power *= power;
    return power;
}

static double log_uniform(LocalSearch *search, double low, double high) {
    return low * exponential(uniform(search) * logarithm(high / low));
}

static int64_t some_holds(LocalSearch *search, double low, double high) {
    double length = log_uniform(search, low, high) * search->inserter.estimates.usual_hold;
    return (int64_t)lesser(length, (double)NEVER);
}

static RemovalStyle removal_style(LocalSearch *search) {
    RemovalStyle style = {.trains = (uint32_t)log_uniform(search, 1.3, 5)};
    style.before = uniform(search) < 0.2 ? NEVER : some_holds(search, 2, 20);
    style.after = uniform(search) < 0.3 ? NEVER : some_holds(search, 2, 20);
    style.seeks_delay = uniform(search) < 0.8;
    return style;
}

static InsertionStyle insertion_style(LocalSearch *search) {
    const InsertionEstimates *estimates = &search->inserter.estimates;
    InsertionStyle style = {.labels_per_gap = (uint32_t)2, .stop = NONE};
    style.most_push = some_holds(search, 2, 8);
    style.push_weight = log_uniform(search, 0.3, 3);
    style.knock_on = log_uniform(search, 0.03, 1);
    style.haste = log_uniform(search, 0.01, 0.3);
    style.break_weight = log_uniform(search, 0.25, 4);
    if (uniform(search) < 0.5)
        style.noise =
            log_uniform(search, 0.01, 0.3) * estimates->usual_hold * estimates->usual_slope;
    style.seed = random_next(&search->random);
    return style;
}

/* True if the network has a plan again that costs at most `most`. */
static bool remove_and_insert(LocalSearch *search, RouteCuts removal, int64_t most) {
    RouteNetwork *network = &search->network;
    for (uint32_t i = 0; i < removal.count; i++)
        routes_cut(network, removal.cuts[i]);
    if (!routes_propagate(network))
        return false;
    while (removal.count) {
        uint32_t pick = random_below(&search->random, removal.count);
        RouteCut cut = removal.cuts[pick];
        removal.cuts[pick] = removal.cuts[--removal.count];
        if (!inserter_close(&search->inserter, cut, insertion_style(search)) ||
            network->cost > most)
            return false;
    }
    return true;
}

static void try_move(LocalSearch *search, double temperature) {
    RouteNetwork *network = &search->network;
    int64_t rise = (int64_t)lesser(-temperature * logarithm(uniform(search)), MAX_DISPATCH_SUM);
    RemovalStyle style = removal_style(search);
    RouteCuts removal = removal_choose(network, search->first.anchor, style, &search->random);
    bool ok = remove_and_insert(search, removal, network->cost + rise);
    if (!ok) {
        routes_undo(network);
        return;
    }
    for (size_t i = 0; i < network->saved_node_count; i++)
        note_change(search, network->saved_nodes[i].operation);
    routes_commit(network);
    keep_if_best(search);
}

/* Annealing */

static void begin_cycle(LocalSearch *search, Context *context) {
    const RouteNetwork *network = &search->network;
    if (network->cost > search->best_cost && write_best(search, &search->plan, context))
        go_on_from(search, &search->plan);
    double costly = 0;
    for (uint32_t train = 0; train < network->shop->train_count; train++)
        costly += network->train_cost[train] > 0;
    search->heat = 0.2 * (double)network->cost / greater(costly, 1);
    search->cycle_ticks = 0;
    search->cycle_length = search->cycle_length ? (uint64_t)((double)search->cycle_length * 2)
                                                : 5000 * (uint64_t)job_shop_size(network->shop);
}

static void step(LocalSearch *search, Context *context) {
    if (!search->has_plan) {
        if (first_plan_step(&search->first, &search->random))
            take_new_state(search);
    } else if (search->cycle_ticks >= search->cycle_length) {
        begin_cycle(search, context);
    } else {
        double progress = (double)search->cycle_ticks / (double)search->cycle_length;
        try_move(search, search->heat * exponential(-3 * progress));
        search->cycle_ticks += search->network.work;
    }
}

bool local_search_run(LocalSearch *search, Plan *best, int64_t enough, Solver *solver) {
    Context *context = solver->budget.context;
    RouteNetwork *network = &search->network;
    search->random ^= random_next(&solver->random);
    if (best->cost < least(search->best_cost, search->seen_cost)) {
        search->seen_cost = best->cost;
        go_on_from(search, best);
    }
    while (least(best->cost, search->best_cost) > greatest(enough, 0) &&
           budget_spend(&solver->budget, network->work + 50)) {
        network->work = 0;
        step(search, context);
    }
    return context_ok(context) &&
           (search->best_cost >= best->cost || write_best(search, best, context));
}
