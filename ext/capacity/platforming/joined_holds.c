#include "capacity/platforming/joined_holds.h"

#include "base/integers.h"
#include "base/sort.h"

/* Whether it is joined to all of its kin that it meets. */
static bool joins_all(const Kin *kin, const LappedHold *visit) {
    return !visit_outlasts(kin->timeline, visit) ||
           (kin->trains && kin_is_alone(kin->trains, visit->span));
}

static void link_family(Kin *kin, const Keyed *members, size_t count) {
    uint32_t lap = (uint32_t)kin->timeline->spans.count;
    int64_t reach = INT64_MIN;
    for (size_t i = 0; i < count; i++) {
        LappedHold visit = visit_at(kin->timeline, members[i].index);
        kin->to_next[visit.span] =
            (i + 1 < count ? members[i + 1].index : lap + members[0].index) - visit.span;
        if (!joins_all(kin, &visit))
            continue;
        kin->is_covered[visit.span] = visit.end < reach;
        reach = greatest(reach, visit.end);
    }
}

bool kin_create(Kin *kin, Pool *pool, const Timeline *timeline, Kinship kinship,
                const Kin *trains) {
    uint32_t count = (uint32_t)timeline->spans.count;
    *kin = (Kin){timeline, pool->context, trains, pool_indices(pool, count),
                 pool_zeroed(pool, count, sizeof(bool))};
    Keyed *keyed = pool_alloc(pool, count, sizeof *keyed);
    if (!context_ok(pool->context))
        return false;
    for (uint32_t span = 0; span < count; span++) {
        LappedHold visit = visit_at(timeline, span);
        keyed[span] =
            (Keyed){kinship == KIN_BY_TRAIN ? visit.train : visit.hold->share_group, span};
    }
    if (!sort_by_key(pool->context, keyed, count, sizeof *keyed))
        return false;
    for (uint32_t first = 0, end; first < count && keyed[first].key != NONE; first = end) {
        for (end = first + 1; end < count && keyed[end].key == keyed[first].key;)
            end++;
        link_family(kin, keyed + first, end - first);
    }
    pool_free(pool, keyed);
    return context_work(pool->context, 20 * (uint64_t)count);
}

bool kin_next(const Kin *kin, KinWalk *walk) {
    const Timeline *timeline = kin->timeline;
    while (!walk->is_over && context_work(kin->context, 10)) {
        uint32_t step = kin->to_next[walk->place % timeline->spans.count];
        if (step == NONE || (walk->place += step) >= visits_end(timeline, walk->a.span))
            break;
        walk->b = visit_at(timeline, walk->place);
        if (walk->b.start > walk->a.end)
            break;
        if (visits_are_joined(&walk->a, &walk->b)) {
            /* One that ends no sooner is joined to all the rest. */
            walk->is_over = walk->b.end >= walk->a.end && joins_all(kin, &walk->b);
            return true;
        }
    }
    return false;
}
