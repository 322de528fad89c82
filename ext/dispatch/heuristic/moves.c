#include "dispatch/heuristic/moves.h"

#include "base/random.h"
#include "search/progress.h"

static bool by_chance(const RouteMover *mover, double probability) {
    return random_fraction(mover->random) < probability;
}

static uint32_t option(const RouteMover *mover, SearchOption name) {
    return (uint32_t)search_option(mover->inserter->network->pool->context, name);
}

static int64_t some_holds(const RouteMover *mover, double low, double high) {
    double length =
        random_log_uniform(mover->random, low, high) * mover->inserter->estimates.usual_hold;
    return (int64_t)lesser(length, (double)NEVER);
}

static RemovalStyle removal_style(const RouteMover *mover) {
    double trains = option(mover, OPTION_DISPATCH_MOVE_TRAINS) + 0.9;
    double stretch = option(mover, OPTION_DISPATCH_MOVE_STRETCH);
    RemovalStyle style = {.trains = (uint32_t)random_log_uniform(mover->random, 1.1, trains)};
    style.before = by_chance(mover, 0.02) ? NEVER : some_holds(mover, 1.5, stretch);
    style.after = by_chance(mover, 0.15) ? NEVER : some_holds(mover, 1.5, stretch);
    if (by_chance(mover, 0.02))
        style.before = style.after = NEVER;
    return style;
}

static InsertionStyle insertion_style(const RouteMover *mover) {
    const InsertionEstimates *estimates = &mover->inserter->estimates;
    double hold_price = estimates->usual_hold * estimates->usual_slope;
    InsertionStyle style = {.labels_per_gap = 2, .stop = NONE};
    style.most_push = some_holds(mover, 2, 12);
    style.push_weight = random_log_uniform(mover->random, 0.3, 3);
    style.knock_on = random_log_uniform(mover->random, 0.15, 1);
    style.haste = random_log_uniform(mover->random, 0.01, 0.3);
    style.break_weight = random_log_uniform(mover->random, 0.25, 4);
    if (by_chance(mover, 0.3)) {
        style.noise = hold_price * random_log_uniform(mover->random, 0.01, 0.3);
    } else {
        style.usual_routes = mover->usual_routes;
        style.detour_price = hold_price * style.haste / 2;
    }
    style.seed = random_next(mover->random);
    return style;
}

bool mover_replace(const RouteMover *mover, RouteSpot spot, int64_t most) {
    RouteNetwork *network = mover->inserter->network;
    RouteCuts open =
        removal_choose(network, mover->anchor, spot, removal_style(mover), mover->random);
    search_count(network->pool->context, COUNTER_DISPATCH_MOVES, 1);
    for (uint32_t i = 0; i < open.count; i++)
        routes_cut(network, open.cuts[i]);
    while (open.count) {
        uint32_t pick = random_below(mover->random, open.count);
        RouteCut cut = open.cuts[pick];
        open.cuts[pick] = open.cuts[--open.count];
        if (!inserter_close(mover->inserter, cut, insertion_style(mover)))
            return false;
        if (open.count && cut.to == NONE && most != NEVER &&
            !routes_propagate_within(network, most))
            return false;
    }
    return true;
}

bool mover_kick(const RouteMover *mover, uint32_t train) {
    RouteNetwork *network = mover->inserter->network;
    RouteCut cut = removal_of_train(network, mover->anchor, train);
    InsertionStyle style = insertion_style(mover);
    style.push_weight = style.knock_on = random_log_uniform(mover->random, 0.02, 0.2);
    routes_cut(network, cut);
    return inserter_close(mover->inserter, cut, style) && routes_propagate(network, NONE);
}
