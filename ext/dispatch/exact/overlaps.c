#include "dispatch/exact/overlaps.h"

#include "base/integers.h"

enum { MOST_OVERLAPS_AT_ONCE = 3 }; /* for each blocking time in a sweep */

/* Another train cannot come between two operations in a row, so only the later release counts. */
static bool extends(const BlockingTime *held, const ResourceUse *use, uint32_t event,
                    int64_t duration) {
    return held->end == event && !held->use.direction && !use->direction &&
           held->use.release <= use->release + duration;
}

/* `first_open` has the latest blocking time of each resource. */
static bool add_operation(Overlaps *overlaps, uint32_t event, size_t first_of_head) {
    const EventNetwork *network = overlaps->orders->network;
    const NetworkEvent *at = &network->events.at[event];
    ResourceUses uses = job_shop_uses(network->shop, at->operation);
    for (const ResourceUse *use = uses.at; use < uses.at + uses.count; use++) {
        uint32_t *latest = &overlaps->first_open[use->resource];
        if (*latest == NONE || *latest < first_of_head ||
            !extends(&overlaps->list.at[*latest], use, event, at->duration)) {
            *latest = (uint32_t)overlaps->list.count;
            if (!array_push(network->trail->pool, &overlaps->list, (BlockingTime){.start = event}))
                return false;
        }
        overlaps->list.at[*latest].use = *use;
        overlaps->list.at[*latest].end = network->end[at->operation];
    }
    return context_work(network->trail->pool->context, 20 + 15 * (uint64_t)uses.count);
}

static bool add_head(Overlaps *overlaps, uint32_t head) {
    const EventNetwork *network = overlaps->orders->network;
    const NetworkEvent *events = network->events.at;
    size_t first = overlaps->list.count;
    for (uint32_t event = head; events[event].head == head && events[event].operation != NONE;
         event = network->end[events[event].operation])
        if (!add_operation(overlaps, event, first))
            return false;
    for (size_t i = first, reach = 0; i < overlaps->list.count; i++)
        reach = overlaps->list.at[i].reach =
            (uint32_t)greatest((int64_t)reach, overlaps->list.at[i].end);
    return true;
}

bool overlaps_create(Overlaps *overlaps, Orders *orders, const uint32_t *capacity) {
    const EventNetwork *network = orders->network;
    const JobShop *shop = network->shop;
    Pool *pool = network->trail->pool;
    *overlaps =
        (Overlaps){orders,
                   capacity,
                   {orders, .pairs.pool = pool, .sets.pool = pool},
                   .first = pool_zeroed(pool, (size_t)shop->train_count + 1, sizeof(uint32_t)),
                   .pairs.pool = pool,
                   .has_changed = pool_zeroed(pool, shop->resource_count, sizeof(bool)),
                   .first_open = pool_indices(pool, shop->resource_count)};
    bool ok = context_ok(pool->context);
    for (uint32_t event = 0; ok && event < network->events.count; event++) {
        ok = add_head(overlaps, event);
        overlaps->first[network->events.at[event].train + 1] = (uint32_t)overlaps->list.count;
    }
    return ok;
}

void overlaps_forget(Overlaps *overlaps, List trains) {
    for (uint32_t i = 0; i < trains.count; i++)
        for (uint32_t k = overlaps->first[trains.at[i]]; k < overlaps->first[trains.at[i] + 1]; k++)
            overlaps->list.at[k].swept_start = NEVER;
}

static uint32_t capacity_of(const Overlaps *overlaps, const BlockingTime *held) {
    return overlaps->capacity ? overlaps->capacity[held->use.resource] : 1;
}

static const NetworkEvent *event_of(const Overlaps *overlaps, uint32_t held) {
    return &overlaps->orders->network->events.at[overlaps->list.at[held].start];
}

/* The first of those that may touch a blocking time. They go on while is_near(). */
static uint32_t first_near(const Overlaps *overlaps, uint32_t held) {
    uint32_t first = held;
    while (first && event_of(overlaps, first - 1)->head == event_of(overlaps, held)->head &&
           overlaps->list.at[first - 1].reach >= overlaps->list.at[held].start)
        first--;
    return first;
}

static bool is_near(const Overlaps *overlaps, uint32_t held, uint32_t other) {
    return other < overlaps->list.count &&
           event_of(overlaps, other)->head == event_of(overlaps, held)->head &&
           overlaps->list.at[other].start <= overlaps->list.at[held].end;
}

/* Gives a pair that has no disjunction the next one. */
static bool join_zone(Overlaps *overlaps, BlockingPair pair) {
    Pool *pool = overlaps->pairs.pool;
    uint32_t number = intern(&overlaps->pairs, (const char *)&pair, sizeof pair);
    overlaps->orders->trail->work += 40;
    return number != NONE &&
           (number < overlaps->disjunction_of.count ||
            (array_push(pool, &overlaps->disjunction_of, (uint32_t)overlaps->orders->list.count) &&
             array_push(pool, &overlaps->zone, pair)));
}

static bool spread_zone(Overlaps *overlaps, BlockingPair pair) {
    const BlockingTime *held = overlaps->list.at;
    uint32_t first_b = first_near(overlaps, pair.b);
    for (uint32_t a = first_near(overlaps, pair.a); is_near(overlaps, pair.a, a); a++)
        for (uint32_t b = first_b;
             held[a].end >= held[pair.a].start && is_near(overlaps, pair.b, b);
             b++, overlaps->orders->trail->work += 3)
            if (held[a].use.resource == held[b].use.resource && held[b].end >= held[pair.b].start &&
                !uses_follow(&held[a].use, &held[b].use) && capacity_of(overlaps, &held[a]) == 1 &&
                !join_zone(overlaps, (BlockingPair){a, b}))
                return false;
    return true;
}

/* An arc that leaves no earlier, arrives no later and is as long makes another needless. */
static bool dominates(OrderArc a, OrderArc b) {
    return a.from >= b.from && a.to <= b.to && a.length >= b.length;
}

static bool add_arc(Orders *orders, size_t first, OrderArc arc) {
    if (orders->arcs.count > first) {
        OrderArc last = orders->arcs.at[orders->arcs.count - 1];
        if (dominates(last, arc))
            return true;
        orders->arcs.count -= dominates(arc, last);
    }
    return array_push(orders->trail->pool, &orders->arcs, arc);
}

static bool add_arcs(Overlaps *overlaps, bool a_leads) {
    Orders *orders = overlaps->orders;
    size_t first = orders->arcs.count;
    bool ok = true;
    for (size_t i = 0; ok && i < overlaps->zone.count; i++) {
        BlockingPair pair = overlaps->zone.at[i];
        const BlockingTime *ahead = &overlaps->list.at[a_leads ? pair.a : pair.b];
        const BlockingTime *behind = &overlaps->list.at[a_leads ? pair.b : pair.a];
        int64_t headway = ahead->use.headway;
        ok =
            uses_follow(&ahead->use, &behind->use)
                ? add_arc(orders, first, (OrderArc){ahead->start, behind->start, headway}) &&
                      add_arc(orders, first, (OrderArc){ahead->end, behind->end, headway})
                : add_arc(orders, first, (OrderArc){ahead->end, behind->start, ahead->use.release});
    }
    return ok;
}

static bool add_disjunction(Overlaps *overlaps, BlockingPair pair) {
    const BlockingTime *a = &overlaps->list.at[pair.a], *b = &overlaps->list.at[pair.b];
    Orders *orders = overlaps->orders;
    for (size_t i = 0; !uses_follow(&a->use, &b->use) && i < overlaps->zone.count; i++)
        if (!spread_zone(overlaps, overlaps->zone.at[i]))
            return false;
    uint32_t first = (uint32_t)orders->arcs.count;
    if (!add_arcs(overlaps, false))
        return false;
    uint32_t second = (uint32_t)orders->arcs.count;
    return add_arcs(overlaps, true) && orders_add(orders, a->start, b->start, first, second);
}

/* Made now if they have none. NONE on failure. */
static uint32_t disjunction_between(Overlaps *overlaps, uint32_t one, uint32_t other) {
    BlockingPair pair = {(uint32_t)least(one, other), (uint32_t)greatest(one, other)};
    overlaps->zone.count = 0;
    if (!join_zone(overlaps, pair) || (overlaps->zone.count && !add_disjunction(overlaps, pair)))
        return NONE;
    return overlaps->disjunction_of
        .at[intern_find(&overlaps->pairs, (const char *)&pair, sizeof pair)];
}

bool overlaps_fix_order(Overlaps *overlaps, uint32_t ahead, uint32_t behind) {
    if (event_of(overlaps, ahead)->train == event_of(overlaps, behind)->train)
        return true;
    uint32_t disjunction = disjunction_between(overlaps, ahead, behind);
    if (disjunction == NONE)
        return false;
    uint32_t variable = overlaps->orders->list.at[disjunction].variable;
    return trail_set(overlaps->orders->trail,
                     ahead < behind ? at_least(variable, 1) : at_most(variable, 0),
                     (Reason){BY_DECISION, 0});
}

static bool note_overlap(Overlaps *overlaps, uint32_t one, uint32_t other) {
    uint32_t disjunction = disjunction_between(overlaps, one, other);
    if (disjunction == NONE)
        return false;
    overlaps->has_changed[overlaps->list.at[one].use.resource] = true;
    return overlaps->orders->list.at[disjunction].is_active ||
           array_push(overlaps->pairs.pool, &overlaps->found, disjunction);
}

/* Without a gap, the order within the instant must be settled too. */
static bool keeps_gap(int64_t from, int64_t to, int64_t gap) {
    return to >= from + greatest(gap, 1);
}

static bool stays_behind(const BlockingTime *ahead, const BlockingTime *behind) {
    if (!uses_follow(&ahead->use, &behind->use))
        return keeps_gap(ahead->swept_end, behind->swept_start, ahead->use.release);
    return keeps_gap(ahead->swept_start, behind->swept_start, ahead->use.headway) &&
           keeps_gap(ahead->swept_end, behind->swept_end, ahead->use.headway);
}

/* The latest to enter is first among the open ones. In a queue, the few just ahead of each are
 * enough to go on with; the others mostly follow from those. */
static bool enter(Overlaps *overlaps, uint32_t number) {
    BlockingTime *held = overlaps->list.at, *entering = &held[number];
    size_t enough = overlaps->found.count + MOST_OVERLAPS_AT_ONCE;
    uint32_t *first = &overlaps->first_open[entering->use.resource];
    for (uint32_t *link = first; *link != NONE && overlaps->found.count < enough;
         overlaps->orders->trail->work += 10) {
        BlockingTime *open = &held[*link];
        if (keeps_gap(open->swept_end, entering->swept_start,
                      greatest(open->use.release, open->use.headway))) {
            *link = open->next_open;
            continue;
        }
        if (!context_work(overlaps->pairs.pool->context, 2) ||
            (event_of(overlaps, *link)->train != event_of(overlaps, number)->train &&
             !stays_behind(open, entering) && !note_overlap(overlaps, *link, number)))
            return false;
        link = &open->next_open;
    }
    entering->next_open = *first;
    *first = number;
    return true;
}

static bool list_occupants(Overlaps *overlaps, const BlockingTime *entering) {
    ForbiddenSets *forbidden = &overlaps->forbidden;
    forbidden->occupants.count = 0;
    for (uint32_t *link = &overlaps->first_open[entering->use.resource]; *link != NONE;
         overlaps->orders->trail->work += 10) {
        BlockingTime *open = &overlaps->list.at[*link];
        if (keeps_gap(open->swept_end, entering->swept_start, open->use.release)) {
            *link = open->next_open;
            continue;
        }
        Occupant occupant = {open->start, open->end, .release = open->use.release};
        if (!array_push(overlaps->pairs.pool, &forbidden->occupants, occupant))
            return false;
        link = &open->next_open;
    }
    return true;
}

/* One that finds no room is left out of the rest of the sweep, so that few are open at once. */
static bool enter_parallel_tracks(Overlaps *overlaps, uint32_t number) {
    BlockingTime *entering = &overlaps->list.at[number];
    uint32_t *first = &overlaps->first_open[entering->use.resource];
    entering->next_open = *first;
    *first = number;
    if (!list_occupants(overlaps, entering))
        return false;
    if (overlaps->forbidden.occupants.count <= capacity_of(overlaps, entering))
        return true;
    overlaps->has_changed[entering->use.resource] = true;
    uint32_t set = forbidden_sets_find(&overlaps->forbidden, capacity_of(overlaps, entering));
    if (set == NONE)
        return context_ok(overlaps->pairs.pool->context);
    *first = entering->next_open;
    List members = lists_get(&overlaps->orders->sets, set);
    for (uint32_t i = 0; i < members.count; i++) {
        overlaps->orders->list.at[members.at[i]].set = set;
        if (!array_push(overlaps->pairs.pool, &overlaps->found, members.at[i]))
            return false;
    }
    return true;
}

static void note_changes(Overlaps *overlaps, uint32_t train) {
    IntegerTrail *trail = overlaps->orders->trail;
    trail->work += 4 * (uint64_t)(overlaps->first[train + 1] - overlaps->first[train]);
    for (uint32_t i = overlaps->first[train]; i < overlaps->first[train + 1]; i++) {
        BlockingTime *held = &overlaps->list.at[i];
        int64_t start = trail_lower(trail, held->start), end = trail_lower(trail, held->end);
        if (start != NEVER && (start != held->swept_start || end != held->swept_end))
            overlaps->has_changed[held->use.resource] = true;
        held->swept_start = start;
        held->swept_end = end;
    }
}

static bool list_changed(Overlaps *overlaps, uint32_t train) {
    for (uint32_t i = overlaps->first[train]; i < overlaps->first[train + 1]; i++) {
        const BlockingTime *held = &overlaps->list.at[i];
        if (held->swept_start != NEVER && overlaps->has_changed[held->use.resource] &&
            !array_push(overlaps->pairs.pool, &overlaps->sweep, (Keyed){held->swept_start, i}))
            return false;
    }
    return true;
}

static bool is_open_link(const Orders *orders, uint32_t number, const bool *is_in_play) {
    const Disjunction *link = &orders->list.at[number];
    return !link->is_active && is_in_play[orders->network->events.at[link->heads[0]].train] &&
           is_in_play[orders->network->events.at[link->heads[1]].train] &&
           trail_upper(orders->trail, link->heads[0]) < NEVER &&
           trail_upper(orders->trail, link->heads[1]) < NEVER &&
           orders_push(orders, number, true) > 0;
}

/* The links of a train's operations follow each other. */
static bool find_open_links(Overlaps *overlaps, uint32_t train, const bool *is_in_play) {
    const Orders *orders = overlaps->orders;
    const JobShop *shop = orders->network->shop;
    uint32_t first = shop->first_operation[train], last = shop->first_operation[train + 1] - 1;
    const uint32_t *ends = shop->links_at.ends.at, *links = shop->links_at.items.at;
    for (uint32_t i = first ? ends[first - 1] : 0; i < ends[last]; i++, orders->trail->work += 5)
        if (is_open_link(orders, links[i], is_in_play) &&
            !array_push(orders->trail->pool, &overlaps->found, links[i]))
            return false;
    return true;
}

/* Two that touch are clear only while their order is set, so their resource counts as changed. */
bool overlaps_find(Overlaps *overlaps, List trains, const bool *is_in_play) {
    IntegerTrail *trail = overlaps->orders->trail;
    overlaps->sweep.count = overlaps->found.count = 0;
    for (uint32_t i = 0; i < trains.count; i++)
        note_changes(overlaps, trains.at[i]);
    for (uint32_t i = 0; i < trains.count; i++)
        if (!list_changed(overlaps, trains.at[i]) ||
            !find_open_links(overlaps, trains.at[i], is_in_play))
            return false;
    if (!sort_by_key(trail->pool->context, overlaps->sweep.at, overlaps->sweep.count,
                     sizeof(Keyed)))
        return false;
    trail->work += 40 * overlaps->sweep.count;
    for (size_t i = 0; i < overlaps->sweep.count; i++) {
        uint32_t resource = overlaps->list.at[overlaps->sweep.at[i].index].use.resource;
        overlaps->has_changed[resource] = false;
        overlaps->first_open[resource] = NONE;
    }
    for (size_t i = 0; i < overlaps->sweep.count; i++) {
        uint32_t held = overlaps->sweep.at[i].index;
        bool is_single = capacity_of(overlaps, &overlaps->list.at[held]) == 1;
        if (!(is_single ? enter : enter_parallel_tracks)(overlaps, held))
            return false;
    }
    return true;
}
