#include "dispatch/heuristic/estimates.h"

#include "base/integers.h"

static double moments(const RouteNetwork *network, int64_t time) {
    return (double)time * (double)(INT64_C(1) << network->rank_bits);
}

static bool can_be_late(const RouteNetwork *network, const Operation *operation) {
    return operation->due < network->shop->horizon &&
           (operation->delay_cost || operation->late_cost);
}

/* The cost to go with the operation's own. Two hinges are at least one at their mean. */
static CostToGo with_own_cost(const RouteNetwork *network, uint32_t operation, CostToGo to_go) {
    const Operation *given = &network->shop->operations.at[operation];
    to_go.fixed += (double)given->cost;
    if (can_be_late(network, given) && given->delay_cost) {
        double slope = (double)given->delay_cost / moments(network, 1);
        to_go.due = (to_go.due * to_go.slope + moments(network, given->due) * slope) /
                    (to_go.slope + slope);
        to_go.slope += slope;
    }
    return to_go;
}

static CostToGo find_cost_to_go(const RouteNetwork *network, const CostToGo *known,
                                uint32_t operation) {
    const Operation *given = &network->shop->operations.at[operation];
    List successors = lists_get(&network->shop->successors, operation);
    CostToGo best = {.deadline = NEVER};
    for (uint32_t i = 0; i < successors.count; i++) {
        CostToGo next = with_own_cost(network, successors.at[i], known[successors.at[i]]);
        if (next.deadline < routes_earliest(network, successors.at[i]))
            next.deadline = 0;
        best = !i ? next
                  : (CostToGo){lesser(best.fixed, next.fixed), lesser(best.slope, next.slope),
                               greater(best.due, next.due), lesser(best.remaining, next.remaining),
                               greatest(best.deadline, next.deadline)};
    }
    best.due -= moments(network, given->min_duration);
    best.remaining += moments(network, given->min_duration);
    if (best.deadline != NEVER)
        best.deadline = greatest(0, best.deadline - network->nodes[operation].duration);
    best.deadline = least(best.deadline, routes_deadline(network, given->latest));
    return best;
}

static void find_usual(InsertionEstimates *estimates, const RouteNetwork *network) {
    const JobShop *shop = network->shop;
    double roots = 0, holds = 0, slopes = 0, steps = 0, dues = 0;
    for (uint32_t i = 0; i < shop->uses.count; i++) {
        const OrderedClaim *claim = &network->claims[i];
        int64_t hold = claim->direction
                           ? claim->headway
                           : network->nodes[claim->operation].duration + claim->release;
        roots += square_root((double)hold);
        holds++;
    }
    double root = roots / greater(holds, 1); /* a mean that a few long closures move little */
    estimates->usual_hold = greater(root * root, moments(network, 1));
    for (uint32_t i = 0; i < job_shop_size(shop); i++) {
        const Operation *operation = &shop->operations.at[i];
        if (can_be_late(network, operation)) {
            slopes += (double)operation->delay_cost;
            steps += (double)operation->late_cost;
            dues++;
        }
    }
    estimates->usual_slope =
        dues > 0 ? (slopes / moments(network, 1) + steps / estimates->usual_hold) / dues
                 : 1 / estimates->usual_hold;
}

bool estimates_create(InsertionEstimates *estimates, Pool *pool, const RouteNetwork *network) {
    uint32_t size = job_shop_size(network->shop);
    *estimates = (InsertionEstimates){.to_go = pool_alloc(pool, size, sizeof(CostToGo))};
    estimates->slack = pool_alloc(pool, size, sizeof(EventSlack));
    estimates->slack_version = pool_zeroed(pool, network->shop->train_count, sizeof(uint64_t));
    if (!context_ok(pool->context))
        return false;
    for (uint32_t operation = size; operation--;)
        estimates->to_go[operation] = find_cost_to_go(network, estimates->to_go, operation);
    find_usual(estimates, network);
    return true;
}

static void add_own_limits(EventSlack *slack, const InsertionEstimates *estimates,
                           const RouteNetwork *network, uint32_t operation) {
    const Operation *given = &network->shop->operations.at[operation];
    int64_t moment = network->nodes[operation].moment;
    slack->deadline = least(slack->deadline, routes_deadline(network, given->latest));
    if (!can_be_late(network, given))
        return;
    int64_t due = routes_deadline(network, given->due);
    slack->free_until = least(slack->free_until, greatest(due, moment));
    slack->slope += (double)given->delay_cost / moments(network, 1);
    if (moment <= due)
        slack->slope += (double)given->late_cost / estimates->usual_hold;
}

void estimates_update_slack(InsertionEstimates *estimates, RouteNetwork *network, uint32_t train) {
    const JobShop *shop = network->shop;
    EventSlack slack = {NEVER, NEVER, 0};
    estimates->slack_version[train] = estimates->version;
    for (uint32_t i = shop->first_operation[train + 1]; i-- > shop->first_operation[train];) {
        const EventNode *node = &network->nodes[i];
        if (node->moment == NEVER)
            continue;
        if (node->next == NONE) { /* an end, or a cut with more to come */
            const CostToGo *to_go = &estimates->to_go[i];
            slack = (EventSlack){NEVER, to_go->deadline, to_go->slope};
            if (to_go->slope > 0)
                slack.free_until =
                    (int64_t)lesser(greater(to_go->due, (double)node->moment), (double)NEVER);
        } else {
            slack.free_until -= node->duration;
            slack.deadline -= node->duration;
        }
        if (node->is_priced)
            add_own_limits(&slack, estimates, network, i);
        estimates->slack[i] = slack;
    }
    network->work +=
        4 * (uint64_t)(shop->first_operation[train + 1] - shop->first_operation[train]);
}
