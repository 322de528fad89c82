#include "dispatch/heuristic/moves.h"

#include "base/random.h"
#include "dispatch/heuristic/removal.h"

static bool by_chance(const RouteMover *mover, double probability) {
    return random_fraction(mover->random) < probability;
}

static double log_uniform(const RouteMover *mover, double low, double high) {
    return low * exponential(random_fraction(mover->random) * logarithm(high / low));
}

static int64_t some_holds(const RouteMover *mover, double low, double high) {
    double length = log_uniform(mover, low, high) * mover->inserter->estimates.usual_hold;
    return (int64_t)lesser(length, (double)NEVER);
}

static RemovalStyle removal_style(const RouteMover *mover) {
    RemovalStyle style = {.trains = (uint32_t)log_uniform(mover, 1.3, mover->most_trains + 0.9)};
    style.before = by_chance(mover, 0.08) ? NEVER : some_holds(mover, 1.5, mover->longest_stretch);
    style.after = by_chance(mover, 0.15) ? NEVER : some_holds(mover, 1.5, mover->longest_stretch);
    if (by_chance(mover, 0.02))
        style.before = style.after = NEVER;
    style.first = mover->first;
    style.last = mover->last;
    style.seeks_delay = by_chance(mover, 0.8);
    return style;
}

static InsertionStyle insertion_style(const RouteMover *mover) {
    const InsertionEstimates *estimates = &mover->inserter->estimates;
    double hold_price = estimates->usual_hold * estimates->usual_slope;
    InsertionStyle style = {.labels_per_gap = mover->labels_per_gap, .stop = NONE};
    style.most_push = some_holds(mover, 2, 12);
    style.push_weight = log_uniform(mover, 0.3, 3);
    style.knock_on = log_uniform(mover, 0.05, 1);
    style.haste = log_uniform(mover, 0.01, 0.3);
    style.break_weight = log_uniform(mover, 0.25, 4);
    if (by_chance(mover, 0.3)) {
        style.noise = hold_price * log_uniform(mover, 0.01, 1);
    } else {
        style.usual_routes = mover->usual_routes;
        style.detour_price = hold_price * style.haste / 2;
    }
    style.seed = random_next(mover->random);
    return style;
}

bool mover_replace(const RouteMover *mover, int64_t most) {
    RouteNetwork *network = mover->inserter->network;
    RouteCuts open = removal_choose(network, mover->anchor, removal_style(mover), mover->random);
    for (uint32_t i = 0; i < open.count; i++)
        routes_cut(network, open.cuts[i]);
    while (open.count) {
        uint32_t pick = random_below(mover->random, open.count);
        RouteCut cut = open.cuts[pick];
        open.cuts[pick] = open.cuts[--open.count];
        if (!inserter_close(mover->inserter, cut, insertion_style(mover)))
            return false;
        if (open.count && cut.to == NONE &&
            (!routes_propagate(network, NONE) || network->cost > most))
            return false;
    }
    return routes_propagate(network, NONE) && network->cost <= most;
}

bool mover_kick(const RouteMover *mover, uint32_t train) {
    RouteNetwork *network = mover->inserter->network;
    RouteCut cut = removal_of_train(network, mover->anchor, train);
    InsertionStyle style = insertion_style(mover);
    style.push_weight = style.knock_on = log_uniform(mover, 0.02, 0.2);
    routes_cut(network, cut);
    return inserter_close(mover->inserter, cut, style) && routes_propagate(network, NONE);
}
