#include "capacity/platforming/joined_holds.h"

#include "base/sort.h"

/* Whether it is joined to all holds with its key that it meets. */
static bool joins_all(const JoinedHolds *joins, const LappedHold *lapped) {
    return !lapped_hold_outlasts(joins->timeline, lapped) ||
           (joins->trains && hold_is_alone(joins->trains, lapped->span));
}

static void link_holds(JoinedHolds *joins, const Keyed *members, size_t count) {
    uint32_t lap = (uint32_t)joins->timeline->spans.count;
    int64_t reach = INT64_MIN;
    for (size_t i = 0; i < count; i++) {
        LappedHold lapped = lapped_hold_at(joins->timeline, members[i].index);
        joins->to_next[lapped.span] =
            (i + 1 < count ? members[i + 1].index : lap + members[0].index) - lapped.span;
        if (!joins_all(joins, &lapped))
            continue;
        joins->is_covered[lapped.span] = lapped.end < reach;
        reach = greatest(reach, lapped.end);
    }
}

bool joined_holds_create(JoinedHolds *joins, Pool *pool, const Timeline *timeline, JoinKey key,
                         const JoinedHolds *trains) {
    uint32_t count = (uint32_t)timeline->spans.count;
    *joins = (JoinedHolds){timeline, pool->context, trains, pool_indices(pool, count),
                           pool_zeroed(pool, count, sizeof(bool))};
    Keyed *keyed = pool_alloc(pool, count, sizeof *keyed);
    if (!context_ok(pool->context))
        return false;
    for (uint32_t span = 0; span < count; span++) {
        LappedHold lapped = lapped_hold_at(timeline, span);
        keyed[span] = (Keyed){key == JOIN_BY_TRAIN ? lapped.train : lapped.hold->share_group, span};
    }
    if (!sort_by_key(pool->context, keyed, count, sizeof *keyed))
        return false;
    for (uint32_t first = 0, end; first < count && keyed[first].key != NONE; first = end) {
        for (end = first + 1; end < count && keyed[end].key == keyed[first].key;)
            end++;
        link_holds(joins, keyed + first, end - first);
    }
    pool_free(pool, keyed);
    return context_work(pool->context, 20 * (uint64_t)count);
}

bool join_walk_next(const JoinedHolds *joins, JoinWalk *walk) {
    const Timeline *timeline = joins->timeline;
    while (!walk->is_over && context_work(joins->context, 10)) {
        uint32_t step = joins->to_next[walk->place % timeline->spans.count];
        if (step == NONE || (walk->place += step) >= laps_end(timeline, walk->a.span))
            break;
        walk->b = lapped_hold_at(timeline, walk->place);
        if (walk->b.start > walk->a.end)
            break;
        if (holds_are_joined(&walk->a, &walk->b)) {
            /* One that ends no sooner is joined to all the rest. */
            walk->is_over = walk->b.end >= walk->a.end && joins_all(joins, &walk->b);
            return true;
        }
    }
    return false;
}
