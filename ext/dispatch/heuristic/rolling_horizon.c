#include "dispatch/heuristic/rolling_horizon.h"

#include "base/random.h"
#include "search/progress.h"

enum { STEPS_PER_WIDTH = 16, MOVES_PER_EVENT = 2, STEP_TICKS = 5 };

/* A move begins at one of the waits of so many trains; at most the second, if those have none. */
enum { SAMPLED_TRAINS = 3, MOST_SAMPLED_TRAINS = 10 };

#define SLACK_WEIGHT 0.2 /* of a wait that a train has time for, against one that costs */

bool horizon_create(PlanHorizon *horizon, Pool *pool, RouteMover *mover) {
    uint32_t count = mover->inserter->network->shop->train_count;
    *horizon = (PlanHorizon){mover, .accrued = pool_alloc(pool, count, sizeof(double))};
    horizon->running.at = pool_indices(pool, count);
    horizon->touched.at = pool_indices(pool, count);
    horizon->is_touched = pool_zeroed(pool, count, sizeof(bool));
    return context_ok(pool->context);
}

static RouteNetwork *network_of(const PlanHorizon *horizon) {
    return horizon->mover->inserter->network;
}

/* What its events up to the window's end cost, and the rest would on an empty line. */
static double accrued_cost(const PlanHorizon *horizon, uint32_t train) {
    RouteNetwork *network = network_of(horizon);
    const EventNode *nodes = network->nodes;
    int64_t ready = 0, cost = 0;
    uint32_t i = network->entry[train];
    for (; i != NONE && nodes[i].moment <= horizon->end; i = nodes[i].next) {
        cost += nodes[i].is_priced ? routes_cost_at(network, i) : 0;
        ready = nodes[i].moment + nodes[i].duration;
        network->work += STEP_TICKS;
    }
    if (i == NONE)
        return (double)cost;
    int64_t start = greatest(greatest(ready, horizon->end), nodes[i].floor);
    return (double)(cost + routes_price(network, i, start)) +
           cost_to_go(&horizon->mover->inserter->estimates.to_go[i], start);
}

/* The window */

/* The first pass, and one in five after it, begins with the day. Width and heat vary, since passes
 * that differ give the crossover more to choose from. */
void horizon_begin(PlanHorizon *horizon) {
    const RouteMover *mover = horizon->mover;
    const InsertionEstimates *estimates = &mover->inserter->estimates;
    MomentRange day = routes_day(network_of(horizon));
    double length = (double)greatest(0, day.last - day.first);
    double holds = random_log_uniform(mover->random, 12, 60);
    double skipped = horizon->width ? greater(0, random_fraction(mover->random) - 0.2) : 0;
    search_count(network_of(horizon)->pool->context, COUNTER_DISPATCH_HORIZONS, 1);
    horizon->width = 1 + (int64_t)lesser(holds * estimates->usual_hold, length);
    horizon->end = least(day.first, day.last) + (int64_t)(skipped * length) + horizon->width / 2;
    horizon->heat =
        random_log_uniform(mover->random, 0.05, 1) * estimates->usual_hold * estimates->usual_slope;
    horizon->moves_left = 0;
}

/* Returns how many events it has in the window, and lowers `next` to its first after that. */
static uint32_t survey_train(PlanHorizon *horizon, uint32_t train, int64_t *next) {
    RouteNetwork *network = network_of(horizon);
    const EventNode *nodes = network->nodes;
    uint32_t count = 0, i = network->entry[train];
    for (; i != NONE && nodes[i].moment <= horizon->end; i = nodes[i].next) {
        count += nodes[i].moment > horizon->end - horizon->width;
        network->work += STEP_TICKS;
    }
    if (i != NONE)
        *next = least(*next, nodes[i].moment);
    if (count || (i != NONE && nodes[i].floor <= horizon->end))
        horizon->running.at[horizon->running.count++] = train;
    horizon->accrued[train] = accrued_cost(horizon, train);
    return count;
}

/* It leaps over times without events. */
static bool move_on(PlanHorizon *horizon) {
    int64_t next = NEVER;
    double events = 0;
    horizon->end += horizon->width / STEPS_PER_WIDTH + 1;
    horizon->running.count = 0;
    for (uint32_t train = 0; train < network_of(horizon)->shop->train_count; train++)
        events += survey_train(horizon, train, &next);
    horizon->moves_left += MOVES_PER_EVENT * events / STEPS_PER_WIDTH;
    if (events == 0 && next != NEVER)
        horizon->end = next;
    return events > 0 || next != NEVER;
}

/* Moves */

/* Weighted reservoir sampling. */
typedef struct {
    MomentRange range;
    bool seeks_wait;
    double weight; /* of all so far */
    RouteSpot spot;
} SpotSample;

static void sample_train(const PlanHorizon *horizon, SpotSample *sample, uint32_t train) {
    RouteNetwork *network = network_of(horizon);
    uint64_t *random = horizon->mover->random;
    int64_t ready = 0;
    for (uint32_t i = network->entry[train]; i != NONE; i = network->nodes[i].next) {
        const EventNode *node = &network->nodes[i];
        network->work += STEP_TICKS;
        ready = greatest(ready, node->floor);
        if (ready > sample->range.last)
            return;
        if (node->moment >= sample->range.first && (node->moment > ready || !sample->seeks_wait)) {
            bool has_slack =
                horizon->mover->inserter->estimates.to_go[i].due > (double)node->moment;
            double wait = (double)(least(node->moment, sample->range.last) - ready);
            double weight =
                (sample->seeks_wait ? square_root(1 + wait) : 1) * (has_slack ? SLACK_WEIGHT : 1);
            sample->weight += weight;
            if (random_fraction(random) * sample->weight <= weight)
                sample->spot = (RouteSpot){i, ready + (int64_t)(random_fraction(random) * wait)};
        }
        ready = node->moment + node->duration;
    }
}

/* About so far back in the window, from 0 to 1. Its event is NONE if none is found. */
static RouteSpot choose_spot(const PlanHorizon *horizon, double depth) {
    uint64_t *random = horizon->mover->random;
    double width = (double)horizon->width;
    SpotSample sample = {{horizon->end - (int64_t)(width * (depth + 0.25)),
                          horizon->end - (int64_t)(width * greater(0, depth - 0.25))},
                         .seeks_wait = random_below(random, 5) > 0,
                         .spot.event = NONE};
    for (int i = 0; i < (sample.weight > 0 ? SAMPLED_TRAINS : MOST_SAMPLED_TRAINS); i++)
        sample_train(horizon, &sample,
                     horizon->running.at[random_below(random, horizon->running.count)]);
    return sample.spot;
}

static void list_touched(PlanHorizon *horizon) {
    RouteNetwork *network = network_of(horizon);
    List *touched = &horizon->touched;
    while (touched->count)
        horizon->is_touched[touched->at[--touched->count]] = false;
    for (size_t i = 0; i < network->saved_node_count; i++) {
        uint32_t train = network->nodes[network->saved_nodes[i].operation].train;
        if (!horizon->is_touched[train])
            touched->at[touched->count++] = train;
        horizon->is_touched[train] = true;
    }
    network->work += 3 * network->saved_node_count;
}

/* The caller then commits, and otherwise undoes. */
static bool try_move(PlanHorizon *horizon) {
    RouteNetwork *network = network_of(horizon);
    uint64_t *random = horizon->mover->random;
    const List *touched = &horizon->touched;
    double depth = random_fraction(random);
    double allowance = -horizon->heat * (1 - depth) * logarithm(random_fraction(random));
    RouteSpot spot = choose_spot(horizon, depth);
    if (spot.event == NONE || !mover_replace(horizon->mover, spot, NEVER) ||
        !routes_propagate_to(network, horizon->end))
        return false;
    list_touched(horizon);
    for (const uint32_t *train = touched->at; train < touched->at + touched->count; train++)
        allowance -= accrued_cost(horizon, *train) - horizon->accrued[*train];
    if (allowance < 0 || !routes_propagate(network, NONE))
        return false;
    for (const uint32_t *train = touched->at; train < touched->at + touched->count; train++)
        horizon->accrued[*train] = accrued_cost(horizon, *train);
    return true;
}

bool horizon_step(PlanHorizon *horizon) {
    if (horizon->moves_left <= 0)
        return move_on(horizon);
    horizon->moves_left--;
    (try_move(horizon) ? routes_commit : routes_undo)(network_of(horizon));
    return true;
}
