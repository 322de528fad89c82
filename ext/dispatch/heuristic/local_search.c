#include "dispatch/heuristic/local_search.h"

#include "base/sort.h"
#include "dispatch/heuristic/crossover.h"
#include "dispatch/heuristic/first_plan.h"
#include "dispatch/heuristic/moves.h"
#include "dispatch/heuristic/removal.h"

/* With so many, each step takes half as long again. */
enum { CLAIMS_BEYOND_CACHE = 30000 };

struct LocalSearch {
    RouteNetwork network;
    TrainInserter inserter;
    FirstPlan first;
    RouteMover mover;
    Context *context; /* of the present run */
    uint64_t random;
    bool has_plan; /* in the network */
    bool has_run;

    /* The cheapest state so far, and the operations in which the network may differ from it. */
    int64_t *best_moments, best_cost;
    uint32_t *changed, changed_count;
    bool *is_changed;

    int64_t *start_moments; /* of the plan that the first run was given */
    int64_t seen_cost;      /* of the cheapest plan that was handed in */
    int64_t *moments;       /* room to work in */
    Plan plan;              /* likewise */

    /* The temperature falls in cycles of growing length. The first is a plain descent. */
    uint64_t cycle_ticks;
    double cycle_length, whole_cycle; /* ticks: a cycle for a part of the day takes that part */
    double heat;                      /* at the start of the cycle */
};

LocalSearch *local_search_create(Pool *pool, const JobShop *shop) {
    LocalSearch *search = pool_zeroed(pool, 1, sizeof *search);
    if (!search)
        return NULL;
    uint32_t size = job_shop_size(shop);
    search->best_cost = search->seen_cost = NEVER;
    search->best_moments = pool_alloc(pool, size, sizeof(int64_t));
    search->start_moments = pool_alloc(pool, size, sizeof(int64_t));
    search->moments = pool_alloc(pool, size, sizeof(int64_t));
    search->changed = pool_indices(pool, size);
    search->is_changed = pool_zeroed(pool, size, sizeof(bool));
    if (!plan_create(&search->plan, pool, shop) || !routes_create(&search->network, pool, shop) ||
        !inserter_create(&search->inserter, pool, &search->network) ||
        !first_plan_create(&search->first, pool, &search->inserter))
        return NULL;
    search->mover =
        (RouteMover){&search->inserter, search->first.anchor, .random = &search->random};
    first_plan_restart(&search->first, &search->random);
    return context_work(pool->context, 150 * (uint64_t)size + 60 * (uint64_t)shop->uses.count)
               ? search
               : NULL;
}

static uint32_t option(const LocalSearch *search, SearchOption name) {
    return (uint32_t)search_option(search->context, name);
}

static uint32_t operation_count(const LocalSearch *search) {
    return job_shop_size(search->network.shop);
}

/* The best state */

static void note_change(LocalSearch *search, uint32_t operation) {
    if (!search->is_changed[operation])
        search->changed[search->changed_count++] = operation;
    search->is_changed[operation] = true;
}

static void keep_as_best(LocalSearch *search) {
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
    for (uint32_t i = 0; i < operation_count(search); i++)
        note_change(search, i);
    if (search->network.cost <= search->best_cost)
        keep_as_best(search);
}

static void end_move(LocalSearch *search, bool is_accepted) {
    RouteNetwork *network = &search->network;
    if (!is_accepted) {
        routes_undo(network);
        return;
    }
    for (size_t i = 0; i < network->saved_node_count; i++)
        note_change(search, network->saved_nodes[i].operation);
    routes_commit(network);
    if (network->cost < search->best_cost)
        keep_as_best(search);
}

/* Into `search->plan`, without its cost. */
static bool list_events(LocalSearch *search, const int64_t *moments) {
    Plan *plan = &search->plan;
    plan->count = 0;
    for (uint32_t i = 0; i < operation_count(search); i++)
        if (moments[i] != NEVER)
            plan->events[plan->count++] = (Event){moments[i], i};
    if (!sort_by_key(search->context, plan->events, plan->count, sizeof(Event)))
        return false;
    for (uint32_t i = 0; i < plan->count; i++)
        plan->events[i].time >>= search->network.rank_bits;
    return true;
}

static void go_on_from(LocalSearch *search, const Plan *plan) {
    search->has_plan = false;
    if (routes_load(&search->network, plan))
        take_new_state(search);
    else
        first_plan_restart(&search->first, &search->random);
}

static void go_on_from_moments(LocalSearch *search, const int64_t *moments) {
    if (list_events(search, moments))
        go_on_from(search, &search->plan);
}

static void read_moments(const LocalSearch *search, int64_t *moments) {
    for (uint32_t i = 0; i < operation_count(search); i++)
        moments[i] = search->network.nodes[i].moment;
}

/* Goes on from the child of `search->moments`, which wins ties, and the best state. */
static void cross_with_best(LocalSearch *search) {
    search_count(search->context, COUNTER_DISPATCH_CROSSOVERS, 1);
    if (routes_cross(&search->network, search->moments, search->best_moments, search->context))
        go_on_from_moments(search, search->moments);
}

/* Annealing */

/* Near the geometric mean, which one train that is hours late does not move. */
static double usual_late_cost(const RouteNetwork *network) {
    double count = 0, sum = 0;
    for (uint32_t train = 0; train < network->shop->train_count; train++)
        if (network->train_cost[train] > 0) {
            sum += square_root(square_root((double)network->train_cost[train]));
            count++;
        }
    double root = sum / greater(count, 1);
    return root * root * root * root;
}

/* Keeps the moves to a part of the plan's length in time, around an event. */
static void focus_on(LocalSearch *search, uint32_t event, double part) {
    const RouteNetwork *network = &search->network;
    int64_t first = NEVER, last = 0;
    for (uint32_t i = 0; i < operation_count(search); i++) {
        const EventNode *node = &network->nodes[i];
        if (node->moment != NEVER && node->first_claim != node->end_claim) {
            first = least(first, node->moment);
            last = greatest(last, node->moment);
        }
    }
    int64_t radius =
        part < 1 && first < last ? (int64_t)(part / 2 * (double)(last - first)) : NEVER;
    search->mover.first = network->nodes[event].moment - radius;
    search->mover.last = network->nodes[event].moment + radius;
}

static void begin_cycle(LocalSearch *search) {
    RouteNetwork *network = &search->network;
    search_count(search->context, COUNTER_DISPATCH_CYCLES, 1);
    if (option(search, OPTION_DISPATCH_CROSSOVER)) {
        read_moments(search, search->moments);
        cross_with_best(search);
    } else {
        go_on_from_moments(search, search->best_moments);
    }
    if (!search->has_plan)
        return;
    double part = lesser(1, 2 * exponential(-4 * random_fraction(&search->random)));
    search->whole_cycle *= 1 + part * option(search, OPTION_DISPATCH_CYCLE_GROWTH) / 100;
    search->cycle_length = part * search->whole_cycle;
    search->cycle_ticks = 0;
    search->heat = option(search, OPTION_DISPATCH_HEAT) / 100.0 * usual_late_cost(network) *
                   exponential(-1 * random_fraction(&search->random));
    uint32_t event =
        removal_late_event(network, 1U << random_below(&search->random, 6), &search->random);
    focus_on(search, event, part);
    if (random_below(&search->random, 100) < option(search, OPTION_DISPATCH_KICK_PERCENT)) {
        search_count(search->context, COUNTER_DISPATCH_KICKS, 1);
        end_move(search, mover_kick(&search->mover, network->nodes[event].train));
    }
}

static void try_move(LocalSearch *search) {
    double progress = (double)search->cycle_ticks / search->cycle_length;
    double temperature = search->heat * exponential(-2 * progress) * (1 - progress);
    double rise = -temperature * logarithm(random_fraction(&search->random));
    int64_t most = search->network.cost + (int64_t)lesser(rise, (double)MAX_DISPATCH_SUM);
    end_move(search, mover_replace(&search->mover, most));

    search_count(search->context, COUNTER_DISPATCH_MOVES, 1);
}

static void step(LocalSearch *search) {
    if (!search->has_plan) {
        search_count(search->context, COUNTER_DISPATCH_FIRST_INSERTIONS, 1);
        if (first_plan_step(&search->first, &search->random))
            take_new_state(search);
    } else if ((double)search->cycle_ticks >= search->cycle_length) {
        begin_cycle(search);
    } else {
        try_move(search);
    }
}

/* Runs */

static void begin_run(LocalSearch *search, const Plan *best) {
    if (best->cost < least(search->best_cost, search->seen_cost)) {
        search->seen_cost = best->cost;
        go_on_from(search, best);
    }
    if (search->has_run)
        return;
    search->has_run = true;
    search->whole_cycle =
        option(search, OPTION_DISPATCH_FIRST_CYCLE) * (operation_count(search) + 20.0);
    search->cycle_length = search->whole_cycle;
    search->mover.last = NEVER;
    search->mover.most_trains = option(search, OPTION_DISPATCH_MOVE_TRAINS);
    search->mover.longest_stretch = option(search, OPTION_DISPATCH_MOVE_STRETCH);
    search->mover.labels_per_gap = option(search, OPTION_DISPATCH_GAP_LABELS);
    if (search->has_plan) {
        read_moments(search, search->start_moments);
        search->mover.usual_routes = search->start_moments;
    }
}

/* Changes to the plan that it started from are first taken back, where they gain nothing. */
static void hand_over(LocalSearch *search, Plan *best) {
    if (search->mover.usual_routes && option(search, OPTION_DISPATCH_CROSSOVER)) {
        memcpy(search->moments, search->start_moments, operation_count(search) * sizeof(int64_t));
        cross_with_best(search);
    }
    if (list_events(search, search->best_moments)) {
        search->plan.cost = search->best_cost;
        plan_copy(best, &search->plan);
    }
}

static bool pay_for_work(LocalSearch *search, Budget *budget, uint64_t *paid_until) {
    int64_t claims = least((int64_t)search->network.shop->uses.count, CLAIMS_BEYOND_CACHE);
    search->network.work += search->network.work * (uint64_t)claims / CLAIMS_BEYOND_CACHE / 2;
    bool goes_on = routes_pay(&search->network, budget, *paid_until);
    search->cycle_ticks += search->has_plan ? search->context->ticks - *paid_until : 0;
    *paid_until = search->context->ticks;
    return goes_on;
}

bool local_search_run(LocalSearch *search, Plan *best, int64_t enough, Solver *solver) {
    search->context = solver->budget.context;
    search->random ^= random_next(&solver->random);
    uint64_t paid_until = search->context->ticks;
    begin_run(search, best);
    while (pay_for_work(search, &solver->budget, &paid_until) &&
           least(best->cost, search->best_cost) > greatest(enough, 0))
        step(search);
    if (context_ok(search->context) && search->best_cost < best->cost)
        hand_over(search, best);
    pay_for_work(search, &solver->budget, &paid_until);
    return context_ok(search->context);
}
