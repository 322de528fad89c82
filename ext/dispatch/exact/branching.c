#include "dispatch/exact/branching.h"

#include <string.h>

#include "base/integers.h"
#include "search/progress.h"

#define MOST_ACTIVITY 1e100
#define RECENT_ACTIVITY 1e-3 /* of the increment */

/* Doubles that are not below 0 are in the order of their bits. The most active get the lowest. */
static int64_t key_of(double activity) {
    int64_t bits;
    memcpy(&bits, &activity, sizeof bits);
    return -bits;
}

static const Disjunction *disjunction_of(const Brancher *branching, uint32_t variable) {
    VariableRole role = branching->trail->roles.at[variable];
    return role.kind == OF_ORDER ? &branching->orders->list.at[role.id] : NULL;
}

static uint32_t time_of(const Brancher *branching, uint32_t variable) {
    const Disjunction *order = disjunction_of(branching, variable);
    uint32_t event = order ? branching->orders->arcs.at[order->arcs[0]].to : variable;
    int64_t horizon = branching->orders->network->shop->horizon;
    int64_t time = least(branching->trail->root.at[2 * (size_t)event], horizon);
    return (uint32_t)(time / (horizon / INT32_MAX + 1));
}

static void place(Brancher *branching, uint32_t variable) {
    branching->trail->work += 40;
    heap_set(&branching->heap, (HeapEntry){key_of(branching->scores.at[variable].activity),
                                           time_of(branching, variable), variable});
}

static bool make_room(Brancher *branching) {
    Pool *pool = branching->trail->pool;
    size_t count = branching->trail->roles.count, capacity = branching->scores.capacity;
    while (branching->scores.count < count)
        if (!array_push(pool, &branching->scores, (BranchingScore){0}))
            return false;
    if (branching->scores.capacity == capacity)
        return true;
    Heap old = branching->heap;
    if (!heap_create(&branching->heap, pool, (uint32_t)branching->scores.capacity))
        return false;
    for (uint32_t i = 0; i < old.count; i++)
        heap_set(&branching->heap, old.at[i]);
    pool_free(pool, old.at);
    pool_free(pool, old.place);
    return true;
}

bool branching_offer(Brancher *branching, uint32_t variable) {
    if (!make_room(branching))
        return false;
    if (branching->heap.place[variable] == NONE)
        place(branching, variable);
    return true;
}

static bool is_decided(const IntegerTrail *trail, const Disjunction *order) {
    return trail_lower(trail, order->variable) == trail_upper(trail, order->variable);
}

static void offer_orders(Brancher *branching, uint32_t head, bool forgets) {
    const Orders *orders = branching->orders;
    for (uint32_t i = orders->first_of_head[head]; i != NONE; i = orders_next_of(orders, i, head)) {
        const Disjunction *order = &orders->list.at[i];
        branching->trail->work += 8;
        if (order->heads[0] != head || is_decided(branching->trail, order) ||
            !branching->is_in_play[orders->network->events.at[order->heads[1]].train])
            continue;
        if (forgets)
            branching->scores.at[order->variable].phase = PHASE_NONE;
        place(branching, order->variable);
    }
}

bool branching_reset(Brancher *branching, List trains, bool forgets) {
    const EventNetwork *network = branching->orders->network;
    if (!make_room(branching))
        return false;
    while (branching->heap.count)
        heap_remove(&branching->heap, branching->heap.at[branching->heap.count - 1].item);
    branching->taken.count = 0;
    for (uint32_t i = 0; i < trains.count; i++)
        for (uint32_t event = network->first_event[trains.at[i]];
             event < network->first_event[trains.at[i] + 1]; event++, branching->trail->work += 3) {
            if (forgets)
                branching->scores.at[event].phase = PHASE_NONE;
            if (network_is_choice(network, event))
                place(branching, event);
            offer_orders(branching, event, forgets);
        }
    return true;
}

void branching_bump(Brancher *branching, BoundLiteral literal) {
    uint32_t variable = literal.view / 2;
    VariableKind kind = branching->trail->roles.at[variable].kind;
    if (kind == OF_COST || (kind == OF_EVENT && literal.view % 2 == 0 && literal.value < NEVER))
        return;
    branching->scores.at[variable].activity += branching->increment;
    if (branching->heap.place[variable] != NONE)
        place(branching, variable);
}

void branching_decay(Brancher *branching) {
    branching->increment *=
        100.0 / search_option(branching->trail->pool->context, OPTION_DISPATCH_DECAY);
    if (branching->increment < MOST_ACTIVITY)
        return;
    branching->increment /= MOST_ACTIVITY;
    for (uint32_t i = 0; i < branching->scores.count; i++) {
        double *activity = &branching->scores.at[i].activity;
        *activity = *activity > 1 ? *activity / MOST_ACTIVITY : 0;
        if (branching->heap.place[i] != NONE)
            place(branching, i);
    }
}

static bool is_open_head(const IntegerTrail *trail, uint32_t head) {
    return trail_lower(trail, head) < NEVER && trail_upper(trail, head) == NEVER;
}

static int64_t guided_start(const Brancher *branching, uint32_t event) {
    uint32_t operation = branching->orders->network->events.at[event].operation;
    return branching->guide && operation != NONE ? branching->guide[operation] : NEVER;
}

static bool is_preferred(const Brancher *branching, uint32_t head) {
    Phase phase = branching->scores.at[head].phase;
    return phase == PHASE_NONE ? guided_start(branching, head) != NEVER : phase == PHASE_YES;
}

/* To use a rival says more than to avoid the head. */
static BoundLiteral route_at(const Brancher *branching, uint32_t head) {
    List rivals = lists_get(&branching->orders->network->rivals, head);
    for (uint32_t i = 0; i < rivals.count && !is_preferred(branching, head); i++)
        if (is_open_head(branching->trail, rivals.at[i]) && is_preferred(branching, rivals.at[i]))
            head = rivals.at[i];
    branching->trail->work += 3 * (uint64_t)rivals.count;
    return negation(is_unused(head));
}

static bool choose_side(const Brancher *branching, uint32_t number, const int64_t push[2]) {
    const Disjunction *order = &branching->orders->list.at[number];
    Phase phase = branching->scores.at[order->variable].phase;
    if (phase != PHASE_NONE || order->is_link)
        return phase != PHASE_NO;
    int64_t a = guided_start(branching, orders_arcs(branching->orders, number, false).at->to);
    int64_t b = guided_start(branching, orders_arcs(branching->orders, number, true).at->to);
    return a != NEVER && b != NEVER && a != b ? a < b : push[1] <= push[0];
}

static bool is_void(const IntegerTrail *trail, const Disjunction *order) {
    return trail_lower(trail, order->heads[0]) == NEVER ||
           trail_lower(trail, order->heads[1]) == NEVER;
}

static bool is_open_order(const IntegerTrail *trail, const Disjunction *order) {
    return !is_decided(trail, order) && !is_void(trail, order);
}

/* Of an order of a forbidden set that has not been tried yet. */
static bool is_against_guide(const Brancher *branching, uint32_t number) {
    const OrderArc *arc = orders_arcs(branching->orders, number, true).at;
    int64_t start = guided_start(branching, arc->to);
    return branching->scores.at[branching->orders->list.at[number].variable].phase == PHASE_NONE &&
           (start == NEVER || guided_start(branching, arc->from) + arc->length > start);
}

/* The order that pushes least. NONE if the set needs none as the times are. */
static uint32_t choose_in_set(const Brancher *branching, List set) {
    const IntegerTrail *trail = branching->trail;
    uint32_t best = NONE;
    int64_t best_push = 0;
    for (uint32_t i = 0; i < set.count; i++) {
        const Disjunction *order = &branching->orders->list.at[set.at[i]];
        if (trail_lower(trail, order->variable) || is_void(trail, order))
            return NONE;
        if (!trail_upper(trail, order->variable))
            continue;
        int64_t push = orders_push(branching->orders, set.at[i], true);
        if (push <= 0)
            return NONE;
        push += is_against_guide(branching, set.at[i]) ? NEVER : 0;
        if (best == NONE || push < best_push) {
            best = set.at[i];
            best_push = push;
        }
    }
    return best;
}

/* Its routes come first. */
static BoundLiteral towards(const Brancher *branching, uint32_t number, bool side) {
    const Disjunction *order = &branching->orders->list.at[number];
    for (int i = 0; i < 2; i++)
        if (is_open_head(branching->trail, order->heads[i]))
            return route_at(branching, order->heads[i]);
    return side ? at_least(order->variable, 1) : at_most(order->variable, 0);
}

static bool is_recent(const Brancher *branching, const Disjunction *order) {
    return branching->scores.at[order->variable].activity >= RECENT_ACTIVITY * branching->increment;
}

static bool decide_for_set(const Brancher *branching, uint32_t number, BoundLiteral *decision) {
    const Disjunction *order = &branching->orders->list.at[number];
    if (is_open_order(branching->trail, order) && is_recent(branching, order)) {
        *decision =
            towards(branching, number, branching->scores.at[order->variable].phase == PHASE_YES);
        return true;
    }
    uint32_t chosen = choose_in_set(branching, lists_get(&branching->orders->sets, order->set));
    if (chosen != NONE)
        *decision = towards(branching, chosen, true);
    return chosen != NONE;
}

static bool decide_order(const Brancher *branching, uint32_t number, BoundLiteral *decision) {
    const Disjunction *order = &branching->orders->list.at[number];
    if (order->set != NONE)
        return decide_for_set(branching, number, decision);
    if (!is_open_order(branching->trail, order))
        return false;
    int64_t push[2] = {order->is_link ? 1 : orders_push(branching->orders, number, false),
                       orders_push(branching->orders, number, true)};
    if ((push[0] <= 0 || push[1] <= 0) && (!is_recent(branching, order) || order->is_link))
        return false;
    *decision = towards(branching, number, choose_side(branching, number, push));
    return true;
}

/* A variable stays on the heap until it needs no decision. */
bool branching_pick(Brancher *branching, BoundLiteral *decision) {
    while (branching->heap.count) {
        uint32_t variable = branching->heap.at[0].item;
        VariableRole role = branching->trail->roles.at[variable];
        if (role.kind == OF_ORDER && decide_order(branching, role.id, decision))
            return true;
        if (role.kind == OF_EVENT && is_open_head(branching->trail, variable)) {
            *decision = route_at(branching, variable);
            return true;
        }
        heap_remove(&branching->heap, variable);
        branching->trail->work += 60;
        if (!array_push(branching->trail->pool, &branching->taken, variable))
            return false;
    }
    return false;
}

void branching_backtrack(Brancher *branching, uint32_t level, size_t taken) {
    const IntegerTrail *trail = branching->trail;
    while (branching->taken.count > taken) {
        uint32_t variable = branching->taken.at[--branching->taken.count];
        if (branching->heap.place[variable] == NONE)
            place(branching, variable);
    }
    for (size_t i = trail->levels.at[level]; i < trail->entries.count; i++) {
        uint32_t view = trail->entries.at[i].view, variable = view / 2;
        VariableKind kind = trail->roles.at[variable].kind;
        if (kind == OF_ORDER)
            branching->scores.at[variable].phase = view % 2 ? PHASE_NO : PHASE_YES;
        else if (kind == OF_EVENT && (view % 2 || trail_lower(trail, variable) == NEVER))
            branching->scores.at[variable].phase = view % 2 ? PHASE_YES : PHASE_NO;
    }
}

static void raise_rank(const Brancher *branching, Keyed *ranks, uint32_t event, int64_t key) {
    Keyed *rank = &ranks[branching->orders->network->events.at[event].train];
    rank->key = least(rank->key, key);
}

/* A failure at level 0 is not analysed. So its event and the ends of links count as well. */
void branching_rank_trains(const Brancher *branching, Keyed *ranks) {
    const IntegerTrail *trail = branching->trail;
    for (uint32_t train = 0; train < branching->orders->network->shop->train_count; train++)
        ranks[train] = (Keyed){0, train};
    for (uint32_t variable = 0; variable < branching->scores.count; variable++) {
        const Disjunction *order = disjunction_of(branching, variable);
        int64_t key = key_of(branching->scores.at[variable].activity);
        for (int side = 0; order && side < 2; side++)
            raise_rank(branching, ranks, order->heads[side], key - order->is_link);
        if (trail->roles.at[variable].kind == OF_EVENT)
            raise_rank(branching, ranks, variable,
                       variable == trail->failed.view / 2 ? -INT64_MAX : key);
    }
}
