#include "dispatch/exact/network.h"

#include "base/integers.h"

static uint32_t add_event(EventNetwork *network, uint32_t train, uint32_t number) {
    const JobShop *shop = network->shop;
    uint32_t event = (uint32_t)network->events.count;
    NetworkEvent added = {0, shop->horizon, train, number, event, false};
    int64_t earliest = 0;
    if (number != NONE) {
        added.duration = shop->operations.at[number].min_duration;
        added.latest = least(shop->operations.at[number].latest, shop->horizon);
        earliest = shop->operations.at[number].earliest;
    }
    return array_push(network->trail->pool, &network->events, added)
               ? trail_add_variable(network->trail, earliest, NEVER, (VariableRole){OF_EVENT, 0})
               : NONE;
}

/* Whether all that lead to an operation lead nowhere else. Its start then serves as their end. */
static bool is_only_way_on(const JobShop *shop, List before) {
    for (uint32_t i = 0; i < before.count; i++)
        if (lists_get(&shop->successors, before.at[i]).count > 1)
            return false;
    return true;
}

static bool add_junctions(EventNetwork *network, uint32_t train, List before) {
    const Lists *successors = &network->shop->successors;
    for (uint32_t i = 0; i < before.count; i++) {
        if (network->end[before.at[i]] != NONE)
            continue;
        uint32_t junction = add_event(network, train, NONE);
        List after = lists_get(successors, before.at[i]);
        for (uint32_t k = i; k < before.count; k++)
            if (lists_are_equal(after, lists_get(successors, before.at[k])))
                network->end[before.at[k]] = junction;
        if (junction == NONE ||
            !context_work(network->trail->pool->context, 8 * (uint64_t)before.count))
            return false;
    }
    return true;
}

static bool add_train(EventNetwork *network, uint32_t train) {
    const JobShop *shop = network->shop;
    uint32_t first = shop->first_operation[train], end = shop->first_operation[train + 1];
    for (uint32_t i = first; i < end; i++) {
        List before = lists_get(&shop->predecessors, i);
        bool is_shared = is_only_way_on(shop, before);
        if ((!is_shared && !add_junctions(network, train, before)) ||
            (network->start[i] = add_event(network, train, i)) == NONE)
            return false;
        for (uint32_t k = 0; is_shared && k < before.count; k++)
            network->end[before.at[k]] = network->start[i];
    }
    uint32_t arrival = add_event(network, train, NONE);
    for (uint32_t i = first; i < end; i++)
        if (network->end[i] == NONE)
            network->end[i] = arrival;
    network->first_event[train + 1] = arrival + 1;
    return arrival != NONE &&
           context_work(network->trail->pool->context, 100 * (uint64_t)(end - first));
}

static bool link_events(EventNetwork *network, Pool *scratch) {
    Pool *pool = network->trail->pool;
    uint32_t count = (uint32_t)network->events.count, *ending = pool_indices(scratch, count);
    for (uint32_t i = 0; ending && i < job_shop_size(network->shop); i++)
        ending[network->end[i]] = i;
    for (uint32_t event = 0; ending && event < count; event++) {
        uint32_t operation = network->events.at[event].operation;
        List after =
            operation == NONE ? lists_get(&network->shop->successors, ending[event]) : (List){0};
        for (uint32_t i = 0; i < after.count; i++)
            if (!lists_add(&network->next, pool, network->start[after.at[i]]))
                return false;
        if ((operation != NONE && !lists_add(&network->next, pool, network->end[operation])) ||
            !lists_close(&network->next, pool))
            return false;
    }
    return ending && lists_transpose(&network->previous, pool, &network->next, count);
}

/* An event is certain if no route begins after it, and no step leads past it. */
static void find_heads(EventNetwork *network, uint32_t train) {
    uint32_t first = network->first_event[train], end = network->first_event[train + 1], reach = 0;
    for (uint32_t event = first; event < end; event++)
        reach = lists_get(&network->previous, event).count ? reach : event;
    for (uint32_t event = first; event < end; event++) {
        NetworkEvent *at = &network->events.at[event];
        List before = lists_get(&network->previous, event),
             after = lists_get(&network->next, event);
        at->is_certain = reach <= event;
        if (after.count)
            reach = (uint32_t)greatest(reach, after.at[after.count - 1]);
        if (at->operation != NONE && before.count == 1 &&
            network->events.at[before.at[0]].operation != NONE)
            at->head = network->events.at[before.at[0]].head;
    }
}

typedef struct {
    EventNetwork *network;
    uint32_t *seen_for; /* by event: the head that it was last met for */
    Indices ancestors;
    Pool *scratch;
} RivalSearch;

/* Back to the last certain event. `is_anchored` says whether there is one. */
static bool list_ancestors(RivalSearch *search, uint32_t head, bool *is_anchored) {
    const EventNetwork *network = search->network;
    search->ancestors.count = 0;
    search->seen_for[head] = head;
    bool ok = array_push(search->scratch, &search->ancestors, head);
    for (size_t i = 0; ok && i < search->ancestors.count; i++) {
        uint32_t event = search->ancestors.at[i];
        bool is_certain = network->events.at[event].is_certain;
        List before = is_certain ? (List){0} : lists_get(&network->previous, event);
        *is_anchored |= is_certain;
        for (uint32_t k = 0; ok && k < before.count; k++)
            if (search->seen_for[before.at[k]] != head) {
                search->seen_for[before.at[k]] = head;
                ok = array_push(search->scratch, &search->ancestors, before.at[k]);
            }
        ok = ok && context_work(search->scratch->context, 20 + 5 * (uint64_t)before.count);
    }
    return ok;
}

static bool add_rival(RivalSearch *search, uint32_t head, uint32_t event) {
    if (search->seen_for[event] == head)
        return true;
    search->seen_for[event] = head;
    return lists_add(&search->network->rivals, search->network->trail->pool, event);
}

static bool list_rivals(RivalSearch *search, uint32_t head) {
    const EventNetwork *network = search->network;
    bool is_anchored = false, ok = list_ancestors(search, head, &is_anchored);
    for (size_t i = 1; ok && i < search->ancestors.count; i++) {
        List after = lists_get(&network->next, search->ancestors.at[i]);
        for (uint32_t k = 0; ok && k < after.count; k++)
            ok = add_rival(search, head, after.at[k]);
    }
    for (uint32_t event = network->first_event[network->events.at[head].train];
         ok && !is_anchored && !network->events.at[event].is_certain; event++)
        ok = (lists_get(&network->previous, event).count || add_rival(search, head, event)) &&
             context_work(search->scratch->context, 3);
    return ok;
}

static bool find_rivals(EventNetwork *network, Pool *scratch) {
    RivalSearch search = {network, pool_indices(scratch, network->events.count),
                          .scratch = scratch};
    for (uint32_t event = 0; search.seen_for && event < network->events.count; event++)
        if ((network_is_choice(network, event) && !list_rivals(&search, event)) ||
            !lists_close(&network->rivals, network->trail->pool))
            return false;
    return search.seen_for != NULL;
}

bool network_create(EventNetwork *network, IntegerTrail *trail, const JobShop *shop) {
    Pool *pool = trail->pool, scratch = {.context = pool->context};
    *network = (EventNetwork){
        trail, shop, .start = pool_indices(pool, job_shop_size(shop)),
        .end = pool_indices(pool, job_shop_size(shop)),
        .first_event = pool_zeroed(pool, (size_t)shop->train_count + 1, sizeof(uint32_t))};
    bool ok = context_ok(pool->context);
    for (uint32_t train = 0; ok && train < shop->train_count; train++)
        ok = add_train(network, train);
    ok = ok && link_events(network, &scratch);
    for (uint32_t train = 0; ok && train < shop->train_count; train++)
        find_heads(network, train);
    ok = ok && find_rivals(network, &scratch);
    pool_clear(&scratch);
    return ok;
}

static bool pull_forward(EventNetwork *network, uint32_t event) {
    IntegerTrail *trail = network->trail;
    List before = lists_get(&network->previous, event);
    int64_t now = trail_lower(trail, event), earliest = NEVER;
    for (uint32_t i = 0; i < before.count && earliest > now; i++, trail->work += 2)
        earliest = least(earliest, trail_lower(trail, before.at[i]) +
                                       network->events.at[before.at[i]].duration);
    return trail_set(trail, at_least(event, earliest), (Reason){BY_PREDECESSORS, event});
}

static bool pull_back(EventNetwork *network, uint32_t event) {
    IntegerTrail *trail = network->trail;
    List after = lists_get(&network->next, event);
    int64_t now = trail_lower(trail, event), earliest = NEVER;
    for (uint32_t i = 0; i < after.count && earliest > now; i++, trail->work += 2)
        earliest = least(earliest, trail_lower(trail, after.at[i]));
    return trail_set(trail, at_least(event, earliest), (Reason){BY_SUCCESSORS, event});
}

bool network_propagate(EventNetwork *network, uint32_t event) {
    int64_t time = trail_lower(network->trail, event);
    List after = lists_get(&network->next, event), before = lists_get(&network->previous, event);
    if (time > network->events.at[event].latest && time < NEVER)
        return trail_set(network->trail, is_unused(event), (Reason){BY_LATEST, event});
    for (uint32_t i = 0; i < after.count; i++)
        if (!pull_forward(network, after.at[i]))
            return false;
    for (uint32_t i = 0; i < before.count; i++)
        if ((time == NEVER || network->events.at[before.at[i]].operation == NONE) &&
            !pull_back(network, before.at[i]))
            return false;
    return true;
}

bool network_exclude_rivals(EventNetwork *network, uint32_t head) {
    List rivals = lists_get(&network->rivals, head);
    for (uint32_t i = 0; i < rivals.count; i++)
        if (!trail_set(network->trail, is_unused(rivals.at[i]), (Reason){BY_RIVAL, head}))
            return false;
    return true;
}

bool network_start(EventNetwork *network) {
    for (uint32_t event = 0; event < network->events.count; event++) {
        const NetworkEvent *at = &network->events.at[event];
        if ((at->is_certain &&
             !trail_set(network->trail, at_most(event, at->latest), (Reason){BY_DECISION, 0})) ||
            !network_propagate(network, event))
            return false;
    }
    return true;
}

void network_explain(const EventNetwork *network, Reason reason, BoundLiteral literal,
                     BoundLiterals *to) {
    const NetworkEvent *events = network->events.at;
    if (reason.propagator == BY_LATEST || reason.propagator == BY_RIVAL) {
        trail_cite(network->trail, to,
                   reason.propagator == BY_RIVAL
                       ? network_used(network, reason.id)
                       : at_least(reason.id, events[reason.id].latest + 1));
        return;
    }
    bool is_forward = reason.propagator == BY_PREDECESSORS;
    List others = lists_get(is_forward ? &network->previous : &network->next, reason.id);
    bool is_timed = literal.value < NEVER && (is_forward || events[reason.id].operation == NONE);
    for (uint32_t i = 0; i < others.count; i++) {
        int64_t duration = is_forward ? events[others.at[i]].duration : 0;
        trail_cite(network->trail, to,
                   at_least(others.at[i], is_timed ? literal.value - duration : NEVER));
    }
}
