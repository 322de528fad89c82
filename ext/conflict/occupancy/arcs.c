#include "conflict/occupancy/arcs.h"

#include "base/integers.h"

static const Span *member(const Arcs *arcs, size_t i) {
    return &arcs->timeline->spans.at[arcs->members.at[i]];
}

static int64_t reach_of(const Arcs *arcs, size_t i) {
    return span_is_full(arcs->timeline, member(arcs, i)) ? INT64_MAX : member(arcs, i)->last;
}

bool arcs_prepare(Arcs *arcs) {
    size_t count = arcs->members.count;
    if (!array_reserve(arcs->pool, &arcs->least_before, count + 1) ||
        !array_reserve(arcs->pool, &arcs->least_from, count + 1))
        return false;
    int64_t *before = arcs->least_before.at, *from = arcs->least_from.at;
    before[0] = from[count] = INT64_MAX;
    for (size_t i = 0; i < count; i++) {
        before[i + 1] = least(before[i], reach_of(arcs, i));
        from[count - 1 - i] = least(from[count - i], reach_of(arcs, count - 1 - i));
    }
    return context_work(arcs->pool->context, 20 * count);
}

/* Members that have started must not have ended; the others must reach it from the lap before. */
bool arcs_all_hold(const Arcs *arcs, int64_t instant) {
    size_t started = 0, end = arcs->members.count;
    while (started < end) {
        size_t middle = started + (end - started) / 2;
        if (member(arcs, middle)->start <= instant)
            started = middle + 1;
        else
            end = middle;
    }
    return arcs->least_before.at[started] >= instant &&
           arcs->least_from.at[started] >= instant + arcs->timeline->holds->period;
}

bool arcs_share_an_instant(const Arcs *arcs) {
    for (size_t i = 0; i < arcs->members.count; i++)
        if (arcs_all_hold(arcs, member(arcs, i)->start))
            return true;
    return false;
}

/* Two trains and two groups are enough, as in sweep.c. */
static bool has_rivals(const Arcs *arcs) {
    bool two_trains = false, two_groups = false;
    uint32_t group = span_hold(arcs->timeline, member(arcs, 0))->share_group;
    for (size_t i = 1; i < arcs->members.count; i++) {
        two_trains |= member(arcs, i)->train != member(arcs, 0)->train;
        two_groups |=
            group == NONE || span_hold(arcs->timeline, member(arcs, i))->share_group != group;
    }
    return two_trains && two_groups;
}

/* Holds of one path that overlap on the circle are of two runs exactly if, in real time, they
 * reach over a whole period. */
static bool has_two_runs(Arcs *arcs) {
    const Timeline *timeline = arcs->timeline;
    arcs->by_path.count = 0;
    for (size_t i = 0; i < arcs->members.count; i++) {
        uint32_t hold = member(arcs, i)->hold, path = timeline->held[hold].path;
        if (timeline->holds->outlasts[path] &&
            !array_push(arcs->pool, &arcs->by_path, (Keyed){(int64_t)path << 32 | hold, hold}))
            return false;
    }
    if (!sort_by_key(arcs->pool->context, arcs->by_path.at, arcs->by_path.count, sizeof(Keyed)))
        return false;
    const Hold *first = NULL;
    for (size_t i = 0; i < arcs->by_path.count; i++) {
        const Hold *hold = &timeline->held[arcs->by_path.at[i].index];
        if (!first || first->path != hold->path)
            first = hold;
        if (hold_last(timeline->holds, hold) - first->start >= timeline->holds->period)
            return true;
    }
    return false;
}

bool arcs_conflict(Arcs *arcs) {
    return context_work(arcs->pool->context, 5 * arcs->members.count) &&
           (has_rivals(arcs) || has_two_runs(arcs));
}
