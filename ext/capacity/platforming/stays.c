#include "capacity/platforming/stays.h"

#include "base/integers.h"
#include "base/lists.h"
#include "capacity/platforming/joined_holds.h"
#include "conflict/occupancy/pairs.h"

/* A component is known by its first span. */
static uint32_t component_of(uint32_t *leader, uint32_t span) {
    while (leader[span] != span)
        span = leader[span] = leader[leader[span]];
    return span;
}

static bool join_spans(const JoinedHolds *joins, uint32_t *leader) {
    const Timeline *timeline = joins->timeline;
    for (uint32_t span = 0; span < timeline->spans.count; span++) {
        for (JoinWalk walk = join_walk(joins, span); join_walk_next(joins, &walk);) {
            uint32_t one = component_of(leader, span), other = component_of(leader, walk.b.span);
            leader[one] = leader[other] = (uint32_t)least(one, other);
        }
    }
    for (uint32_t span = 0; span < timeline->spans.count; span++)
        leader[span] = leader[leader[span]];
    return context_ok(joins->context);
}

/* A component in which no train has another hold is all of one share group. */
static bool may_conflict(const JoinedHolds *trains, List component) {
    for (uint32_t i = 0; component.count > 1 && i < component.count; i++)
        if (!hold_is_alone(trains, component.at[i]))
            return true;
    return false;
}

/* Whether two holds of a component conflict: they are listed as if they had a resource to
 * themselves. `pairs` and `own` lend their memory. False on failure too. */
static bool has_conflict(const Timeline *timeline, List component, Pairs *pairs, Hold *own,
                         Pool *pool) {
    Holds alone = *timeline->holds;
    alone.on = &(HoldList){own, component.count};
    for (uint32_t i = 0; i < component.count; i++)
        own[i] = *span_hold(timeline, &timeline->spans.at[component.at[i]]);
    if (!pairs_start(pairs, pool, &alone, 0))
        return false;
    for (; pairs_next(pairs); pairs_pass_other_runs(pairs))
        if (pairs->pair.a != pairs->pair.b)
            return true;
    return false;
}

static bool find_conflicts(const JoinedHolds *trains, const Lists *components, bool *conflicts,
                           Pool *pool) {
    const Timeline *timeline = trains->timeline;
    Pairs pairs = {0};
    Hold *own = pool_alloc(pool, timeline->spans.count, sizeof *own);
    for (uint32_t span = 0; context_ok(pool->context) && span < timeline->spans.count; span++) {
        List component = lists_get(components, span);
        conflicts[span] =
            may_conflict(trains, component) && has_conflict(timeline, component, &pairs, own, pool);
    }
    return context_ok(pool->context);
}

/* On a circle the spans leave at most one gap, and the stay starts after it. */
static Stay stay_of_spans(const Timeline *timeline, List members) {
    const Span *spans = timeline->spans.at;
    int64_t period = timeline->holds->period, reach = INT64_MIN;
    Stay stay = {{spans[members.at[0]].start, INT64_MIN}, 1};
    for (uint32_t i = 0; period && i < members.count; i++) {
        const Span *span = &spans[members.at[i]];
        reach = greatest(reach, span_end(timeline, span) - period);
        stay.turns = greatest(stay.turns, (span->last - span->start) / period + 1);
    }
    for (uint32_t i = 0; period && i < members.count; i++) {
        const Span *span = &spans[members.at[i]];
        stay.arc.start = span->start > reach ? span->start : stay.arc.start;
        reach = greatest(reach, span_end(timeline, span));
    }
    for (uint32_t i = 0; i < members.count; i++) {
        const Span *span = &spans[members.at[i]];
        stay.arc.last =
            greatest(stay.arc.last, span->last + (span->start < stay.arc.start ? period : 0));
    }
    if (period)
        stay.arc.last = least(stay.arc.last, stay.arc.start + period - 1);
    return stay;
}

static bool add_stay(Stays *stays, Pool *pool, List members) {
    for (uint32_t i = 0; i < members.count; i++)
        stays->stay_of[members.at[i]] = (uint32_t)stays->stays.count;
    return array_push(pool, &stays->stays, stay_of_spans(&stays->timeline, members)) &&
           context_work(pool->context, 20 * (uint64_t)members.count);
}

/* A component that is split needs a track whenever one of its holds is there. If one of them takes
 * tracks in turn, the component is left out, which only weakens the bound. */
static bool add_component(Stays *stays, Pool *pool, List members) {
    Stay whole = stay_of_spans(&stays->timeline, members);
    return whole.turns > 1 || array_push(pool, &stays->components, whole.arc);
}

bool stays_gather(Stays *stays, Pool *pool, const Holds *holds, uint32_t resource) {
    uint32_t count = holds->on[resource].count;
    *stays = (Stays){.stay_of = pool_indices(pool, count)};
    uint32_t *leader = pool_alloc(pool, count, sizeof *leader);
    bool *conflicts = pool_zeroed(pool, count, sizeof *conflicts);
    if (!context_ok(pool->context) || !timeline_load(&stays->timeline, pool, holds, resource))
        return false;
    for (uint32_t span = 0; span < count; span++)
        leader[span] = span;
    bool has_groups = hold_list_has_groups(&holds->on[resource]);
    JoinedHolds trains, groups;
    if (has_groups &&
        (!joined_holds_create(&trains, pool, &stays->timeline, JOIN_BY_TRAIN, NULL) ||
         !joined_holds_create(&groups, pool, &stays->timeline, JOIN_BY_SHARE_GROUP, &trains) ||
         !join_spans(&groups, leader) || !join_spans(&trains, leader)))
        return false;
    Lists components = {0};
    if (!lists_group(&components, pool, leader, count, count) ||
        (has_groups && !find_conflicts(&trains, &components, conflicts, pool)))
        return false;
    for (uint32_t span = 0; span < count; span++) {
        List component = lists_get(&components, span);
        if (component.count && !add_component(stays, pool, component))
            return false;
        stays->has_split |= conflicts[span];
        List members = conflicts[leader[span]] ? (List){&span, 1} : component;
        if (members.count && !add_stay(stays, pool, members))
            return false;
    }
    return true;
}
