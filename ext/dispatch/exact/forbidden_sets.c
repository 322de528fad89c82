/* Within an instant, a train may take the track of one that it is ordered behind. A largest
 * matching of such pairs needs the fewest tracks, and Koenig's theorem then gives as many trains
 * with no order among them. */
#include "dispatch/exact/forbidden_sets.h"

#include "base/sort.h"

static bool is_ordered(const ForbiddenSets *sets, const Occupant *ahead, const Occupant *behind) {
    IntegerTrail *trail = sets->orders->trail;
    trail->work += 3;
    if (ahead == behind || trail_lower(trail, ahead->end) > trail_lower(trail, behind->start))
        return false;
    uint32_t key[2] = {ahead->start, behind->start};
    uint32_t pair = intern_find(&sets->pairs, (const char *)key, sizeof key);
    trail->work += 30;
    return pair != NONE &&
           trail_lower(trail, sets->orders->list.at[sets->disjunction_of.at[pair]].variable);
}

/* Along an augmenting path, which is no longer than two chains of trains in one instant. */
static bool find_follower(ForbiddenSets *sets, uint32_t ahead) {
    Occupant *at = sets->occupants.at;
    at[ahead].is_reached_ahead = true;
    for (Occupant *behind = at; behind < at + sets->occupants.count; behind++) {
        if (behind->is_reached_behind || !is_ordered(sets, &at[ahead], behind))
            continue;
        behind->is_reached_behind = true;
        if (behind->follows == NONE || find_follower(sets, behind->follows)) {
            behind->follows = ahead;
            return at[ahead].is_followed = true;
        }
    }
    return false;
}

static bool augment(ForbiddenSets *sets) {
    Occupant *at = sets->occupants.at;
    bool has_grown = false;
    for (uint32_t i = 0; i < sets->occupants.count; i++)
        at[i].is_reached_ahead = at[i].is_reached_behind = false;
    for (uint32_t i = 0; i < sets->occupants.count; i++)
        has_grown |= !at[i].is_followed && find_follower(sets, i);
    return context_work(sets->pairs.pool->context, sets->occupants.count * sets->occupants.count) &&
           has_grown;
}

/* Leaves at most `most` of them. */
static void keep_unordered(ForbiddenSets *sets, uint32_t most) {
    Occupant *at = sets->occupants.at;
    uint32_t count = 0;
    for (uint32_t i = 0; i < sets->occupants.count; i++) {
        at[i].follows = NONE;
        at[i].is_followed = false;
    }
    while (augment(sets)) {
    }
    for (uint32_t i = 0; i < sets->occupants.count && count < most; i++)
        if (at[i].is_reached_ahead && !at[i].is_reached_behind)
            at[count++] = at[i];
    sets->occupants.count = count;
}

static bool add_order(ForbiddenSets *sets, const Occupant *ahead, const Occupant *behind) {
    Orders *orders = sets->orders;
    Pool *pool = orders->trail->pool;
    uint32_t key[2] = {ahead->start, behind->start}, arc = (uint32_t)orders->arcs.count;
    uint32_t pair = intern(&sets->pairs, (const char *)key, sizeof key);
    orders->trail->work += 60;
    if (pair == sets->disjunction_of.count &&
        !(array_push(pool, &sets->disjunction_of, (uint32_t)orders->list.count) &&
          array_push(pool, &orders->arcs, (OrderArc){ahead->end, behind->start, ahead->release}) &&
          orders_add(orders, ahead->start, behind->start, arc, arc)))
        return false;
    return pair != NONE && lists_add(&orders->sets, pool, sets->disjunction_of.at[pair]);
}

static uint32_t number_set(ForbiddenSets *sets) {
    Pool *pool = sets->pairs.pool;
    const Occupant *at = sets->occupants.at;
    size_t count = sets->occupants.count;
    bool ok = true;
    sets->starts.count = 0;
    for (size_t i = 0; ok && i < count; i++)
        ok = array_push(pool, &sets->starts, at[i].start);
    if (!ok || !sort_indices(pool->context, sets->starts.at, count))
        return NONE;
    uint32_t set = intern(&sets->sets, (const char *)sets->starts.at, count * sizeof(uint32_t));
    if (set != lists_count(&sets->orders->sets))
        return set;
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; ok && b < count; b++)
            ok = a == b || add_order(sets, &at[a], &at[b]);
    return ok && lists_close(&sets->orders->sets, pool) ? set : NONE;
}

uint32_t forbidden_sets_find(ForbiddenSets *sets, uint32_t capacity) {
    keep_unordered(sets, capacity + 1);
    return sets->occupants.count > capacity && context_ok(sets->pairs.pool->context)
               ? number_set(sets)
               : NONE;
}
