#include "dispatch/heuristic/left_shift.h"

#include "dispatch/heuristic/insertion.h"

static int64_t time_of(const RouteNetwork *network, int64_t moment) {
    return moment >> network->rank_bits;
}

static bool waits(RouteNetwork *network, uint32_t train) {
    const Operation *operations = network->shop->operations.at;
    int64_t ready = 0;
    for (uint32_t i = network->entry[train]; i != NONE; i = network->nodes[i].next) {
        int64_t start = time_of(network, network->nodes[i].moment);
        network->work += 5;
        if (start > greatest(ready, operations[i].earliest))
            return true;
        ready = start + operations[i].min_duration;
    }
    return false;
}

/* Whether, since the last commit, some event has become earlier, none later, and no route other. */
static bool is_shifted_left(const RouteNetwork *network) {
    bool is_earlier = false;
    for (size_t i = 0; i < network->saved_node_count; i++) {
        int64_t before = network->saved_nodes[i].moment;
        int64_t now = network->nodes[network->saved_nodes[i].operation].moment;
        if ((before == NEVER) != (now == NEVER) || time_of(network, now) > time_of(network, before))
            return false;
        is_earlier |= time_of(network, now) < time_of(network, before);
    }
    return is_earlier;
}

static bool shift_train(TrainInserter *inserter, uint32_t train, const int64_t *routes) {
    RouteNetwork *network = inserter->network;
    RouteCut cut = {train, NONE, NONE};
    InsertionStyle style = {.push_weight = 1,
                            .knock_on = 1000,
                            .haste = 1,
                            .break_weight = 1,
                            .detour_price = (double)MAX_DISPATCH_SUM,
                            .usual_routes = routes,
                            .labels_per_gap = 2,
                            .stop = NONE};
    int64_t cost = network->cost;
    routes_cut(network, cut);
    bool is_better = inserter_close(inserter, cut, style) && routes_propagate(network, NONE) &&
                     network->cost <= cost && is_shifted_left(network);
    (is_better ? routes_commit : routes_undo)(network);
    return is_better;
}

/* Each that moves may open a gap for another. */
static bool shift_all(TrainInserter *inserter, const int64_t *routes, Budget *budget) {
    RouteNetwork *network = inserter->network;
    bool has_changed = false;
    for (bool goes_on = true; goes_on;) {
        goes_on = false;
        for (uint32_t train = 0; train < network->shop->train_count && budget->left; train++) {
            uint64_t before = budget->context->ticks;
            goes_on |= waits(network, train) && shift_train(inserter, train, routes);
            routes_pay(network, budget, before);
        }
        has_changed |= goes_on;
    }
    return has_changed;
}

bool left_shift(Plan *plan, const JobShop *shop, Budget *budget) {
    Pool pool = {.context = budget->context};
    RouteNetwork network;
    TrainInserter inserter;
    int64_t *routes = pool_alloc(&pool, job_shop_size(shop), sizeof *routes);
    if (routes && budget_check_clock(budget) && routes_create(&network, &pool, shop) &&
        inserter_create(&inserter, &pool, &network) && routes_load(&network, plan)) {
        plan_starts(plan, shop, routes);
        if (shift_all(&inserter, routes, budget))
            routes_write_plan(&network, NULL, plan);
    }
    pool_clear(&pool);
    return context_ok(budget->context);
}
