#include "dispatch/exact/costs.h"

#include "base/integers.h"

static uint32_t add_node(Costs *costs, CostNode node) {
    uint32_t number = (uint32_t)costs->nodes.count;
    node.variable = trail_add_variable(costs->trail, 0, NEVER, (VariableRole){OF_COST, number});
    node.parent = NONE;
    return node.variable != NONE && array_push(costs->trail->pool, &costs->nodes, node) ? number
                                                                                        : NONE;
}

static bool wake_limit(Costs *costs, uint32_t sum) {
    if (costs->nodes.at[sum].is_limiting)
        return true;
    costs->nodes.at[sum].is_limiting = true;
    return array_push(costs->trail->pool, &costs->limiting, sum);
}

static bool wake(Costs *costs, uint32_t sum) {
    if (sum == NONE || costs->nodes.at[sum].is_rising)
        return true;
    costs->nodes.at[sum].is_rising = true;
    return array_push(costs->trail->pool, &costs->rising, sum) && wake_limit(costs, sum);
}

/* Of the parts from `first` on. */
static uint32_t add_sum(Costs *costs, uint32_t first) {
    uint32_t count = (uint32_t)costs->parts.count - first;
    if (count == 1)
        return costs->parts.at[--costs->parts.count];
    uint32_t sum =
        add_node(costs, (CostNode){.first = first, .count = count, .event = NONE, .link = NONE});
    for (uint32_t i = 0; sum != NONE && i < count; i++) {
        CostNode *part = &costs->nodes.at[costs->parts.at[first + i]];
        part->parent = sum;
        costs->nodes.at[sum].needs_limit |= part->needs_limit;
    }
    return wake(costs, sum) ? sum : NONE;
}

static bool add_leaf(Costs *costs, uint32_t event, uint32_t link, uint32_t *leaf) {
    bool is_choice = event == NONE || !costs->orders->network->events.at[event].is_certain;
    *leaf = add_node(costs, (CostNode){.event = event, .link = link, .needs_limit = is_choice});
    return *leaf != NONE && array_push(costs->trail->pool, &costs->parts, *leaf);
}

static bool add_leaves(Costs *costs, uint32_t number) {
    const EventNetwork *network = costs->orders->network;
    const Operation *operation = &network->shop->operations.at[number];
    List links = lists_get(&network->shop->links_at, number);
    uint32_t event = network->start[number];
    if (operation_price(operation, network->shop->horizon) &&
        !add_leaf(costs, event, NONE, &costs->of_event[event]))
        return false;
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &network->shop->links.at[links.at[i]];
        if (link->to == number && link->break_cost != NEVER &&
            !add_leaf(costs, NONE, links.at[i], &costs->of_link[links.at[i]]))
            return false;
    }
    return context_work(costs->trail->pool->context, 10);
}

bool costs_create(Costs *costs, const Orders *orders) {
    const JobShop *shop = orders->network->shop;
    Pool *pool = orders->trail->pool;
    *costs = (Costs){orders, orders->trail,
                     .of_event = pool_indices(pool, orders->network->events.count),
                     .of_link = pool_indices(pool, shop->links.count),
                     .of_train = pool_indices(pool, shop->train_count)};
    bool ok = context_ok(pool->context);
    for (uint32_t train = 0; ok && train < shop->train_count; train++) {
        uint32_t first = (uint32_t)costs->parts.count;
        for (uint32_t i = shop->first_operation[train]; ok && i < shop->first_operation[train + 1];
             i++)
            ok = add_leaves(costs, i);
        ok = ok && (costs->of_train[train] = add_sum(costs, first)) != NONE;
    }
    return ok;
}

uint32_t costs_join(Costs *costs, List parts) {
    uint32_t first = (uint32_t)costs->parts.count;
    for (uint32_t i = 0; i < parts.count; i++)
        if (!array_push(costs->trail->pool, &costs->parts, parts.at[i]))
            return NONE;
    return add_sum(costs, first);
}

static const Operation *operation_at(const Costs *costs, uint32_t event) {
    const EventNetwork *network = costs->orders->network;
    return &network->shop->operations.at[network->events.at[event].operation];
}

/* An operation that may be unused costs nothing yet, but is ruled out if it would cost too much. */
bool costs_propagate_event(Costs *costs, uint32_t event) {
    uint32_t leaf = costs->of_event[event];
    IntegerTrail *trail = costs->trail;
    const EventNetwork *network = costs->orders->network;
    if (leaf == NONE || trail_lower(trail, event) > network->events.at[event].latest)
        return true;
    int64_t price = operation_price(operation_at(costs, event), trail_lower(trail, event));
    uint32_t variable = costs->nodes.at[leaf].variable;
    trail->work += 15;
    if (trail_holds(trail, network_used(network, event)))
        return trail_set(trail, at_least(variable, price), (Reason){BY_PRICE, leaf});
    return price <= trail_upper(trail, variable) ||
           trail_set(trail, is_unused(event), (Reason){BY_PRICE_LIMIT, leaf});
}

bool costs_propagate_head(Costs *costs, uint32_t head) {
    const EventNetwork *network = costs->orders->network;
    const NetworkEvent *events = network->events.at;
    for (uint32_t event = head; events[event].head == head && events[event].operation != NONE;
         event = network->end[events[event].operation], costs->trail->work += 3)
        if (!costs_propagate_event(costs, event))
            return false;
    return true;
}

static BoundLiteral is_broken(const Costs *costs, uint32_t link) {
    return at_most(costs->orders->list.at[link].variable, 0);
}

bool costs_propagate_link(Costs *costs, uint32_t link) {
    uint32_t leaf = costs->of_link[link];
    if (leaf == NONE)
        return true;
    int64_t price = costs->orders->network->shop->links.at[link].break_cost;
    uint32_t variable = costs->nodes.at[leaf].variable;
    if (trail_holds(costs->trail, is_broken(costs, link)))
        return trail_set(costs->trail, at_least(variable, price), (Reason){BY_PRICE, leaf});
    return price <= trail_upper(costs->trail, variable) ||
           trail_set(costs->trail, negation(is_broken(costs, link)),
                     (Reason){BY_PRICE_LIMIT, leaf});
}

bool costs_propagate_node(Costs *costs, uint32_t node, bool is_limit) {
    const CostNode *at = &costs->nodes.at[node];
    if (!is_limit)
        return wake(costs, at->parent);
    return at->event != NONE  ? costs_propagate_event(costs, at->event)
           : at->link != NONE ? costs_propagate_link(costs, at->link)
                              : wake_limit(costs, node);
}

static uint32_t part_variable(const Costs *costs, const CostNode *sum, uint32_t part) {
    return costs->nodes.at[costs->parts.at[sum->first + part]].variable;
}

static int64_t sum_now(const Costs *costs, const CostNode *sum) {
    int64_t total = 0;
    costs->trail->work += 15 + 3 * (uint64_t)sum->count;
    for (uint32_t i = 0; i < sum->count; i++)
        total += trail_lower(costs->trail, part_variable(costs, sum, i));
    return total;
}

bool costs_add_up(Costs *costs) {
    while (costs->rising.count) {
        uint32_t number = costs->rising.at[--costs->rising.count];
        CostNode *sum = &costs->nodes.at[number];
        sum->is_rising = false;
        if (!trail_set(costs->trail, at_least(sum->variable, sum_now(costs, sum)),
                       (Reason){BY_SUM, number}))
            return false;
    }
    return true;
}

/* One sum, the last to be woken: those above it have mostly had their turn. */
bool costs_limit_parts(Costs *costs) {
    IntegerTrail *trail = costs->trail;
    uint32_t number = costs->limiting.at[--costs->limiting.count];
    CostNode *sum = &costs->nodes.at[number];
    sum->is_limiting = false;
    if (trail_upper(trail, sum->variable) == NEVER)
        return true;
    int64_t slack = trail_upper(trail, sum->variable) - sum_now(costs, sum);
    for (uint32_t i = 0; i < sum->count; i++, trail->work += 3) {
        const CostNode *part = &costs->nodes.at[costs->parts.at[sum->first + i]];
        if (part->needs_limit &&
            !trail_set(trail, at_most(part->variable, trail_lower(trail, part->variable) + slack),
                       (Reason){BY_SUM_LIMIT, number}))
            return false;
    }
    return true;
}

void costs_backtrack(Costs *costs) {
    while (costs->rising.count)
        costs->nodes.at[costs->rising.at[--costs->rising.count]].is_rising = false;
    while (costs->limiting.count)
        costs->nodes.at[costs->limiting.at[--costs->limiting.count]].is_limiting = false;
}

/* The earliest start at which an operation costs so much. */
static int64_t start_for_price(const Operation *operation, int64_t price) {
    int64_t rest = price - operation->cost - operation->late_cost;
    if (price <= operation->cost)
        return 0;
    return operation->due + (rest > 0 ? (rest - 1) / operation->delay_cost + 1 : 1);
}

static void explain_price(const Costs *costs, Reason reason, int64_t price, uint32_t entry,
                          BoundLiterals *to) {
    const IntegerTrail *trail = costs->trail;
    const CostNode *leaf = &costs->nodes.at[reason.id];
    if (reason.propagator == BY_PRICE_LIMIT) {
        price = 1 - trail_bound_before(trail, 2 * leaf->variable + 1, entry);
        trail_cite(trail, to, at_most(leaf->variable, price - 1));
    } else {
        trail_cite(trail, to,
                   leaf->link != NONE ? is_broken(costs, leaf->link)
                                      : network_used(costs->orders->network, leaf->event));
    }
    if (leaf->event != NONE)
        trail_cite(trail, to,
                   at_least(leaf->event, start_for_price(operation_at(costs, leaf->event), price)));
}

static int64_t sum_before(const Costs *costs, const CostNode *sum, uint32_t but, uint32_t entry) {
    int64_t total = 0;
    for (uint32_t i = 0; i < sum->count; i++)
        if (part_variable(costs, sum, i) != but)
            total += trail_bound_before(costs->trail, 2 * part_variable(costs, sum, i), entry);
    return total;
}

/* Leaves out each part that the slack pays for, and returns what is left of that. */
static int64_t cite_parts(const Costs *costs, const CostNode *sum, uint32_t but, uint32_t entry,
                          int64_t slack, BoundLiterals *to) {
    for (uint32_t i = 0; i < sum->count; i++) {
        uint32_t part = part_variable(costs, sum, i);
        int64_t bound = trail_bound_before(costs->trail, 2 * part, entry);
        int64_t rise = bound - costs->trail->root.at[2 * (size_t)part];
        if (part != but && rise <= slack)
            slack -= rise;
        else if (part != but)
            trail_cite(costs->trail, to, at_least(part, bound));
    }
    return slack;
}

void costs_explain(const Costs *costs, Reason reason, BoundLiteral literal, uint32_t entry,
                   BoundLiterals *to) {
    const CostNode *sum = &costs->nodes.at[reason.id];
    size_t first = to->count;
    costs->trail->work += 12 * (uint64_t)sum->count;
    if (reason.propagator == BY_SUM) {
        int64_t slack = sum_before(costs, sum, NONE, entry) - literal.value;
        slack = cite_parts(costs, sum, NONE, entry, slack, to);
        if (to->count > first)
            to->at[to->count - 1].value -= slack;
    } else if (reason.propagator == BY_SUM_LIMIT) {
        uint32_t part = literal.view / 2;
        int64_t limit = -trail_bound_before(costs->trail, 2 * sum->variable + 1, entry);
        int64_t slack = sum_before(costs, sum, part, entry) - literal.value - limit;
        slack = cite_parts(costs, sum, part, entry, slack, to);
        trail_cite(costs->trail, to, at_most(sum->variable, limit + slack));
    } else {
        explain_price(costs, reason, literal.value, entry, to);
    }
}
