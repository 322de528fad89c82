#include "dispatch/heuristic/annealing.h"

#include "base/random.h"
#include "base/sort.h"
#include "dispatch/crossover.h"
#include "search/progress.h"

#define ALL_DAY ((MomentRange){0, NEVER})

static Context *context_of(const PlanAnnealer *annealer) {
    return annealer->network.pool->context;
}

static uint32_t option(const PlanAnnealer *annealer, SearchOption name) {
    return (uint32_t)search_option(context_of(annealer), name);
}

static uint32_t operation_count(const PlanAnnealer *annealer) {
    return job_shop_size(annealer->network.shop);
}

bool annealer_create(PlanAnnealer *annealer, Pool *pool, const JobShop *shop) {
    uint32_t size = job_shop_size(shop);
    *annealer = (PlanAnnealer){.best_moments = pool_alloc(pool, size, sizeof(int64_t)),
                               .best_cost = NEVER,
                               .changed = pool_indices(pool, size),
                               .is_changed = pool_zeroed(pool, size, sizeof(bool)),
                               .focus = ALL_DAY};
    if (!plan_create(&annealer->best, pool, shop) || !plan_create(&annealer->child, pool, shop) ||
        !routes_create(&annealer->network, pool, shop) ||
        !inserter_create(&annealer->inserter, pool, &annealer->network) ||
        !first_plan_create(&annealer->first, pool, &annealer->inserter))
        return false;
    annealer->mover =
        (RouteMover){&annealer->inserter, annealer->first.anchor, .random = &annealer->random};
    annealer->cycle_length = annealer->whole_cycle =
        option(annealer, OPTION_DISPATCH_FIRST_CYCLE) * (size + 20.0);
    first_plan_restart(&annealer->first, &annealer->random);
    return context_work(pool->context, 150 * (uint64_t)size + 60 * (uint64_t)shop->uses.count);
}

/* The best state */

static void note_change(PlanAnnealer *annealer, uint32_t operation) {
    if (!annealer->is_changed[operation])
        annealer->changed[annealer->changed_count++] = operation;
    annealer->is_changed[operation] = true;
}

static void keep_as_best(PlanAnnealer *annealer) {
    annealer->best_cost = annealer->network.cost;
    annealer->network.work += 3 * (uint64_t)annealer->changed_count;
    while (annealer->changed_count) {
        uint32_t operation = annealer->changed[--annealer->changed_count];
        annealer->best_moments[operation] = annealer->network.nodes[operation].moment;
        annealer->is_changed[operation] = false;
    }
}

static void take_new_state(PlanAnnealer *annealer) {
    annealer->has_plan = true;
    for (uint32_t i = 0; i < operation_count(annealer); i++)
        note_change(annealer, i);
    if (annealer->network.cost <= annealer->best_cost)
        keep_as_best(annealer);
}

static void end_move(PlanAnnealer *annealer, bool is_accepted) {
    RouteNetwork *network = &annealer->network;
    if (!is_accepted) {
        routes_undo(network);
        return;
    }
    for (size_t i = 0; i < network->saved_node_count; i++)
        note_change(annealer, network->saved_nodes[i].operation);
    routes_commit(network);
    if (network->cost < annealer->best_cost)
        keep_as_best(annealer);
}

const Plan *annealer_best(PlanAnnealer *annealer) {
    routes_write_plan(&annealer->network, annealer->best_moments, &annealer->best);
    annealer->best.cost = annealer->best_cost;
    return &annealer->best;
}

void annealer_go_on_from(PlanAnnealer *annealer, const Plan *plan) {
    annealer->has_plan = false;
    if (context_ok(context_of(annealer)) && routes_load(&annealer->network, plan))
        take_new_state(annealer);
    else
        first_plan_restart(&annealer->first, &annealer->random);
}

static void go_on_from_child(PlanAnnealer *annealer) {
    const Plan *best = annealer_best(annealer);
    if (context_ok(context_of(annealer)) && option(annealer, OPTION_DISPATCH_CROSSOVER) &&
        plan_cross(&annealer->child, best, annealer->network.shop, context_of(annealer)))
        best = &annealer->child;
    annealer_go_on_from(annealer, best);
}

void annealer_cross(PlanAnnealer *annealer, const Plan *plan) {
    plan_copy(&annealer->child, plan);
    go_on_from_child(annealer);
}

void annealer_start_afresh(PlanAnnealer *annealer, uint64_t ticks) {
    annealer->best_cost = NEVER;
    take_new_state(annealer);
    annealer->focus = ALL_DAY;
    annealer->heat = 0;
    annealer->cycle_ticks = 0;
    annealer->cycle_length = lesser((double)ticks, annealer->whole_cycle);
}

/* Cycles */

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

/* A part of the plan's length in time, around an event. */
static MomentRange around(RouteNetwork *network, uint32_t event, double part) {
    MomentRange day = routes_day(network);
    int64_t moment = network->nodes[event].moment;
    int64_t radius = (int64_t)(part / 2 * (double)(day.last - day.first));
    return part < 1 && day.first < day.last ? (MomentRange){moment - radius, moment + radius}
                                            : ALL_DAY;
}

static void begin_cycle(PlanAnnealer *annealer) {
    RouteNetwork *network = &annealer->network;
    uint64_t *random = &annealer->random;
    search_count(context_of(annealer), COUNTER_DISPATCH_CYCLES, 1);
    routes_write_plan(network, NULL, &annealer->child);
    go_on_from_child(annealer);
    if (!annealer->has_plan)
        return;
    double part = lesser(1, 2 * exponential(-4 * random_fraction(random)));
    annealer->whole_cycle *= 1 + part * option(annealer, OPTION_DISPATCH_CYCLE_GROWTH) / 100;
    annealer->cycle_length = part * annealer->whole_cycle;
    annealer->cycle_ticks = 0;
    annealer->heat = option(annealer, OPTION_DISPATCH_HEAT) / 100.0 * usual_late_cost(network) *
                     exponential(-1 * random_fraction(random));
    uint32_t event = removal_late_event(network, 1U << random_below(random, 6), random);
    annealer->focus = around(network, event, part);
    if (random_below(random, 100) < option(annealer, OPTION_DISPATCH_KICK_PERCENT)) {
        search_count(context_of(annealer), COUNTER_DISPATCH_KICKS, 1);
        end_move(annealer, mover_kick(&annealer->mover, network->nodes[event].train));
    }
}

static void try_move(PlanAnnealer *annealer) {
    RouteNetwork *network = &annealer->network;
    double progress = (double)annealer->cycle_ticks / annealer->cycle_length;
    double temperature = annealer->heat * exponential(-2 * progress) * (1 - progress);
    double rise = -temperature * logarithm(random_fraction(&annealer->random));
    int64_t most = network->cost + (int64_t)lesser(rise, (double)MAX_DISPATCH_SUM);
    RouteSpot spot = removal_spot(network, annealer->focus, &annealer->random);
    end_move(annealer,
             mover_replace(&annealer->mover, spot, most) && routes_propagate_within(network, most));
}

void annealer_step(PlanAnnealer *annealer) {
    if (!annealer->has_plan) {
        search_count(context_of(annealer), COUNTER_DISPATCH_FIRST_INSERTIONS, 1);
        if (first_plan_step(&annealer->first, &annealer->random))
            take_new_state(annealer);
    } else if ((double)annealer->cycle_ticks >= annealer->cycle_length) {
        begin_cycle(annealer);
    } else {
        try_move(annealer);
    }
}
