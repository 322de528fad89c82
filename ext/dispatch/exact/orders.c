#include "dispatch/exact/orders.h"

#include "base/integers.h"

bool orders_add(Orders *orders, uint32_t event_a, uint32_t event_b, uint32_t first,
                uint32_t second) {
    const NetworkEvent *events = orders->network->events.at;
    uint32_t number = (uint32_t)orders->list.count;
    Disjunction added = {trail_add_variable(orders->trail, 0, 1, (VariableRole){OF_ORDER, number}),
                         {events[event_a].head, events[event_b].head},
                         .arcs = {first, second, (uint32_t)orders->arcs.count},
                         .set = NONE};
    for (int side = 0; side < (added.heads[0] == added.heads[1] ? 1 : 2); side++) {
        added.next_of_head[side] = orders->first_of_head[added.heads[side]];
        orders->first_of_head[added.heads[side]] = number;
    }
    return added.variable != NONE && array_push(orders->trail->pool, &orders->list, added);
}

static bool add_link(Orders *orders, const OperationLink *link) {
    const uint32_t *start = orders->network->start;
    uint32_t first = (uint32_t)orders->arcs.count;
    OrderArc arc = {start[link->from], start[link->to], link->min_time};
    if (!array_push(orders->trail->pool, &orders->arcs, arc) ||
        !orders_add(orders, arc.from, arc.to, first, first))
        return false;
    Disjunction *added = &orders->list.at[orders->list.count - 1];
    added->is_link = true;
    return context_work(orders->trail->pool->context, 50) &&
           (link->break_cost != NEVER ||
            trail_set(orders->trail, at_least(added->variable, 1), (Reason){BY_DECISION, 0}));
}

bool orders_create(Orders *orders, const EventNetwork *network) {
    Pool *pool = network->trail->pool;
    *orders = (Orders){network->trail, network,
                       .first_of_head = pool_indices(pool, network->events.count),
                       .first_active = pool_indices(pool, network->events.count)};
    bool ok = context_ok(pool->context);
    for (size_t i = 0; ok && i < network->shop->links.count; i++)
        ok = add_link(orders, &network->shop->links.at[i]);
    return ok;
}

bool orders_wake(Orders *orders, uint32_t disjunction) {
    const IntegerTrail *trail = orders->trail;
    const Disjunction *at = &orders->list.at[disjunction];
    return trail_lower(trail, at->variable) < trail_upper(trail, at->variable) ||
           trail_upper(trail, at->heads[0]) == NEVER || trail_upper(trail, at->heads[1]) == NEVER ||
           array_push(trail->pool, &orders->waiting, disjunction);
}

bool orders_wake_head(Orders *orders, uint32_t head) {
    for (uint32_t i = orders->first_of_head[head]; i != NONE; orders->trail->work += 8) {
        if (!orders_wake(orders, i))
            return false;
        i = orders_next_of(orders, i, head);
    }
    return true;
}

uint32_t orders_next_ready(Orders *orders) {
    while (orders->waiting.count) {
        uint32_t disjunction = orders->waiting.at[--orders->waiting.count];
        if (!orders->list.at[disjunction].is_active)
            return disjunction;
    }
    return NONE;
}

int64_t orders_push(const Orders *orders, uint32_t disjunction, bool side) {
    OrderArcs arcs = orders_arcs(orders, disjunction, side);
    bool is_link = orders->list.at[disjunction].is_link;
    int64_t most = -NEVER;
    for (const OrderArc *arc = arcs.at; arc < arcs.at + arcs.count; arc++) {
        int64_t push = trail_lower(orders->trail, arc->from) + arc->length -
                       trail_lower(orders->trail, arc->to);
        most = greatest(most, 2 * push + (!arc->length && !is_link));
    }
    orders->trail->work += 10 + 3 * (uint64_t)arcs.count;
    return most;
}

static bool push_along(Orders *orders, uint32_t active) {
    const OrderArc *arc = &orders->active.at[active].arc;
    int64_t time = least(trail_lower(orders->trail, arc->from) + arc->length, NEVER);
    orders->trail->work += 4;
    return trail_set(orders->trail, at_least(arc->to, time), (Reason){BY_ARC, active});
}

static bool is_loose_link(const Orders *orders, uint32_t disjunction, const OrderArc *arc) {
    return orders->list.at[disjunction].is_link && !arc->length;
}

bool orders_activate(Orders *orders, uint32_t disjunction) {
    Pool *pool = orders->trail->pool;
    OrderArcs arcs = orders_arcs(orders, disjunction, orders_side(orders, disjunction));
    if (!array_push(pool, &orders->activated, disjunction))
        return false;
    orders->list.at[disjunction].is_active = true;
    orders->trail->work += 20 + 10 * (uint64_t)arcs.count;
    for (const OrderArc *arc = arcs.at; arc < arcs.at + arcs.count; arc++) {
        ActiveArc active = {*arc, disjunction, orders->first_active[arc->from]};
        if (!array_push(pool, &orders->active, active))
            return false;
        orders->first_active[arc->from] = (uint32_t)orders->active.count - 1;
        orders->loose_links += is_loose_link(orders, disjunction, arc);
        if (!push_along(orders, orders->first_active[arc->from]))
            return false;
    }
    return true;
}

bool orders_propagate(Orders *orders, uint32_t event) {
    for (uint32_t i = orders->first_active[event]; i != NONE; i = orders->active.at[i].next)
        if (!push_along(orders, i))
            return false;
    return true;
}

void orders_backtrack(Orders *orders, size_t count) {
    orders->waiting.count = 0;
    while (orders->activated.count > count)
        orders->list.at[orders->activated.at[--orders->activated.count]].is_active = false;
    for (; orders->active.count; orders->active.count--) {
        const ActiveArc *last = &orders->active.at[orders->active.count - 1];
        if (orders->list.at[last->disjunction].is_active)
            break;
        orders->first_active[last->arc.from] = last->next;
        orders->loose_links -= is_loose_link(orders, last->disjunction, &last->arc);
    }
}

void orders_cite(const Orders *orders, uint32_t disjunction, BoundLiterals *to) {
    const Disjunction *at = &orders->list.at[disjunction];
    trail_cite(orders->trail, to,
               orders_side(orders, disjunction) ? at_least(at->variable, 1)
                                                : at_most(at->variable, 0));
    trail_cite(orders->trail, to, network_used(orders->network, at->heads[0]));
    trail_cite(orders->trail, to, network_used(orders->network, at->heads[1]));
}

void orders_explain(const Orders *orders, uint32_t arc, BoundLiteral literal, BoundLiterals *to) {
    const ActiveArc *active = &orders->active.at[arc];
    orders_cite(orders, active->disjunction, to);
    trail_cite(orders->trail, to,
               at_least(active->arc.from,
                        literal.value < NEVER ? literal.value - active->arc.length : NEVER));
}
