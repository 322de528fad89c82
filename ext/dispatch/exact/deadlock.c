#include "dispatch/exact/deadlock.h"

#include "base/integers.h"

/* A cycle through a link of no length is a deadlock only if it takes time. */
typedef struct {
    DeadlockSearch *search;
    uint32_t disjunction;
    OrderArc arc;
    int64_t limit; /* the time of its tail */
    bool takes_loose_links;
} CycleQuery;

bool deadlock_create(DeadlockSearch *search, const Orders *orders) {
    *search = (DeadlockSearch){
        orders, .reached = pool_indices(orders->trail->pool, orders->network->shop->train_count)};
    return search->reached != NULL;
}

static bool leave_event(const CycleQuery *query, uint32_t step, uint32_t event) {
    const Orders *orders = query->search->orders;
    for (uint32_t i = orders->first_active[event]; i != NONE; i = orders->active.at[i].next) {
        const ActiveArc *active = &orders->active.at[i];
        orders->trail->work += 4;
        if (trail_lower(orders->trail, active->arc.to) <= query->limit &&
            (active->arc.length || query->takes_loose_links ||
             !orders->list.at[active->disjunction].is_link) &&
            !array_push(orders->trail->pool, &query->search->steps,
                        (DeadlockStep){active->arc.to, step, i}))
            return false;
    }
    return true;
}

/* The junctions just before an operation are the same event as its start. */
static List junctions_before(const EventNetwork *network, uint32_t event) {
    List before = lists_get(&network->previous, event);
    return before.count && network->events.at[before.at[0]].operation == NONE ? before : (List){0};
}

static bool reaches_tail(const CycleQuery *query, uint32_t event) {
    const EventNetwork *network = query->search->orders->network;
    uint32_t tail = query->arc.from;
    if (network->events.at[event].train != network->events.at[tail].train)
        return false;
    List junctions = junctions_before(network, event);
    uint32_t place = list_search(junctions, tail);
    return event <= tail || (place < junctions.count && junctions.at[place] == tail);
}

/* The ends of active arcs are on their trains' routes, where a higher number is a later event. */
static bool follow_train(const CycleQuery *query, uint32_t step) {
    IntegerTrail *trail = query->search->orders->trail;
    const EventNetwork *network = query->search->orders->network;
    uint32_t first = query->search->steps.at[step].event, train = network->events.at[first].train;
    uint32_t *reached = &query->search->reached[train];
    uint32_t end = (uint32_t)least(*reached, network->first_event[train + 1]);
    if (first >= end)
        return true;
    *reached = first;
    List junctions = junctions_before(network, first);
    for (uint32_t i = 0; i < junctions.count; i++)
        if (!leave_event(query, step, junctions.at[i]))
            return false;
    for (uint32_t event = first; event < end; event++, trail->work += 3) {
        if (trail_lower(trail, event) > query->limit && network->events.at[event].is_certain)
            break;
        if (!leave_event(query, step, event))
            return false;
    }
    return true;
}

/* Cites an operation that takes time, on the route from one event to another. */
static bool cite_duration(const EventNetwork *network, uint32_t from, uint32_t to) {
    for (uint32_t event = from; event < to; event++)
        if (network->events.at[event].duration &&
            trail_holds(network->trail, network_used(network, event))) {
            trail_cite(network->trail, &network->trail->conflict, network_used(network, event));
            return true;
        }
    return false;
}

static bool explain_cycle(const CycleQuery *query, uint32_t last) {
    const Orders *orders = query->search->orders;
    IntegerTrail *trail = orders->trail;
    bool is_deadlock = !query->takes_loose_links || query->arc.length;
    uint32_t exit = query->arc.from;
    trail->conflict.count = 0;
    orders_cite(orders, query->disjunction, &trail->conflict);
    for (uint32_t i = last; i != NONE; i = query->search->steps.at[i].parent) {
        const DeadlockStep *step = &query->search->steps.at[i];
        is_deadlock = is_deadlock || cite_duration(orders->network, step->event, exit);
        if (step->arc == NONE)
            break;
        const ActiveArc *active = &orders->active.at[step->arc];
        orders_cite(orders, active->disjunction, &trail->conflict);
        is_deadlock = is_deadlock || active->arc.length;
        exit = active->arc.from;
    }
    trail->failure = (Reason){BY_DEADLOCK, 0};
    return is_deadlock;
}

/* Breadth first, for a short explanation. */
static bool has_no_cycle(const CycleQuery *query) {
    DeadlockSearch *search = query->search;
    IntegerTrail *trail = search->orders->trail;
    search->steps.count = 0;
    bool ok = array_push(trail->pool, &search->steps, (DeadlockStep){query->arc.to, NONE, NONE});
    for (uint32_t i = 0; ok && i < search->steps.count; i++, trail->work += 20)
        ok = !(reaches_tail(query, search->steps.at[i].event) && explain_cycle(query, i)) &&
             follow_train(query, i);
    for (size_t i = 0; i < search->steps.count; i++)
        search->reached[search->orders->network->events.at[search->steps.at[i].event].train] = NONE;
    return ok;
}

/* All the arcs of a side lead from one train to another, so a shortest cycle has only one. */
bool deadlock_rule_out(DeadlockSearch *search, uint32_t disjunction) {
    const Orders *orders = search->orders;
    OrderArcs arcs = orders_arcs(orders, disjunction, orders_side(orders, disjunction));
    for (const OrderArc *arc = arcs.at; arc < arcs.at + arcs.count; arc++) {
        CycleQuery query = {search, disjunction, *arc, trail_lower(orders->trail, arc->from),
                            false};
        bool is_loose = orders->list.at[disjunction].is_link && !arc->length;
        if (trail_lower(orders->trail, arc->to) > query.limit)
            continue;
        if (!is_loose && !has_no_cycle(&query))
            return false;
        query.takes_loose_links = true;
        if ((is_loose || orders->loose_links) && !has_no_cycle(&query))
            return false;
    }
    return true;
}
