#include "conflict/occupancy/sweep.h"

#include "base/sort.h"

enum { NEAR_SPANS = 8, SPANS_BETWEEN_POLLS = 1 << 14 };

/* The last of the first `reach` spans that starts while the first lasts. */
static ALWAYS_INLINE size_t last_within(const Span *spans, size_t reach) {
    size_t met = 0;
    for (; reach > 1; reach -= reach / 2)
        met += spans[met + reach / 2].start <= spans->last ? reach / 2 : 0;
    return met;
}

/* The same among all `count`. It is mostly near, where to count is quicker than to search. */
static inline size_t last_to_meet(const Span *spans, size_t count) {
    int64_t last = spans->last;
    size_t reach = NEAR_SPANS;
    if (reach < count && spans[reach].start > last)
        return (size_t)(spans[1].start <= last) + (spans[2].start <= last) +
               (spans[3].start <= last) + (spans[4].start <= last) + (spans[5].start <= last) +
               (spans[6].start <= last) + (spans[7].start <= last);
    while (reach < count && spans[reach].start <= last)
        reach *= 4;
    return last_within(spans, reach < count ? reach : count);
}

static bool place_ends(Sweep *sweep, uint32_t count) {
    const Span *spans = sweep->spans;
    SweepPlace *places = sweep->sets.at;
    for (uint32_t i = 0; i < count; i++)
        places[i].ending = (Ending){INT64_MAX, 0, 0};
    for (uint32_t i = 0; i < count; i++) {
        Ending *ending = &places[i + last_to_meet(&spans[i], count - i)].ending;
        uint32_t is_first = 0 - (uint32_t)(spans[i].last <= ending->last);
        *ending = (Ending){least(ending->last, spans[i].last),
                           (i & is_first) | (ending->span & ~is_first), ending->count + 1};
        if (i % SPANS_BETWEEN_POLLS == 0 && i &&
            !context_work(sweep->pool->context, 10 * (uint64_t)SPANS_BETWEEN_POLLS))
            return false;
    }
    return true;
}

static inline uint32_t group_of(const Sweep *sweep, uint32_t span) {
    return span_hold(sweep->timeline, &sweep->spans[span])->share_group;
}

/* Holds that pairwise have a train or a group in common all have the same one, so it is enough to
 * see two of each. */
static ALWAYS_INLINE void count_off(Sweep *sweep, uint32_t count, bool has_groups) {
    const Span *spans = sweep->spans;
    SweepPlace *places = sweep->sets.at, *next = places;
    bool wants_all = !sweep->wants_rivals;
    LatestEnds trains = NO_ENDS, groups = NO_ENDS;
    for (uint32_t i = 0, size = 0; i < count; i++) {
        latest_ends_add(&trains, spans[i].train, spans[i].last);
        bool has_rivals = trains.other_last >= spans[i].start;
        if (has_groups) {
            latest_ends_add(&groups, group_of(sweep, i), spans[i].last);
            has_rivals &= groups.other_last >= spans[i].start;
        }
        Ending ending = places[i].ending;
        next->set = (SweepSet){i, ending.span, ++size, has_rivals};
        size -= ending.count;
        next += (ending.count != 0) & (has_rivals | wants_all);
    }
    sweep->sets.count = (size_t)(next - places);
}

/* At the earliest time of all, the latest ends cannot tell a span that lasts from none. */
static void check_earliest_set(Sweep *sweep) {
    SweepSet *set = &sweep->sets.at[0].set;
    bool trains_differ = false, groups_differ = false;
    if (!sweep->sets.count || sweep_start_of(sweep, set) != INT64_MIN)
        return;
    for (uint32_t i = 1; i < set->size; i++) {
        trains_differ |= sweep->spans[i].train != sweep->spans[0].train;
        groups_differ |= group_of(sweep, i) != group_of(sweep, 0) || group_of(sweep, i) == NONE;
    }
    set->has_rivals = trains_differ && groups_differ;
    sweep->next = sweep->wants_rivals && !set->has_rivals;
}

bool sweep_start(Sweep *sweep, Pool *pool, const Timeline *timeline, const Spans *spans) {
    uint32_t count = (uint32_t)spans->count;
    sweep->pool = pool;
    sweep->timeline = timeline;
    sweep->spans = spans->at;
    sweep->next = sweep->sets.count = sweep->members.count = sweep->seen = 0;
    if (!count)
        return true;
    if (!array_reserve(pool, &sweep->sets, count) || !place_ends(sweep, count))
        return false;
    if (ids_count(timeline->holds->share_groups))
        count_off(sweep, count, true);
    else
        count_off(sweep, count, false);
    check_earliest_set(sweep);
    return context_work(pool->context, 15 * (uint64_t)count);
}

/* A hold of no length has the same last tick as one that ends a tick later, and ends before it. */
int64_t sweep_end_of(const Sweep *sweep, const SweepSet *set) {
    const Span *spans = sweep->spans, *first_out = &spans[set->first_out];
    int64_t start = sweep_start_of(sweep, set);
    for (size_t i = set->last_in + 1; first_out->last == start && i-- && spans[i].start == start;)
        if (span_end(sweep->timeline, &spans[i]) == start)
            return start;
    return span_end(sweep->timeline, first_out);
}

const Indices *sweep_members(Sweep *sweep) {
    Indices *members = &sweep->members;
    int64_t now = sweep_start_of(sweep, &sweep->set);
    size_t kept = 0, work = members->count + sweep->set.last_in + 1 - sweep->seen;
    if (!array_reserve(sweep->pool, members, (size_t)sweep->set.size + 1))
        return NULL;
    for (size_t i = 0; i < members->count; i++) {
        members->at[kept] = members->at[i];
        kept += sweep->spans[members->at[i]].last >= now;
    }
    for (; sweep->seen <= sweep->set.last_in; sweep->seen++) {
        members->at[kept] = sweep->seen;
        kept += sweep->spans[sweep->seen].last >= now;
    }
    members->count = kept;
    return context_work(sweep->pool->context, 2 * (uint64_t)work) ? members : NULL;
}

static int compare_on_circle(const void *left, const void *right, const void *data) {
    const Span *a = left, *b = right;
    const Hold *first = (const Hold *)data + a->hold, *second = (const Hold *)data + b->hold;
    if (a->start != b->start)
        return order_of(a->start, b->start);
    if (first->path != second->path)
        return order_of(first->path, second->path);
    return order_of(first->end - first->start, second->end - second->start);
}

static bool wind_up(Timeline *timeline, Context *context) {
    Spans *spans = &timeline->spans;
    for (size_t i = 0; i < spans->count; i++) {
        Span *span = &spans->at[i];
        int64_t start = floor_modulo(span->start, timeline->holds->period);
        span->last += start - span->start;
        span->start = start;
    }
    /* The radix sort leaves the merge sort nothing to do but the ties. */
    return sort_by_key(context, spans->at, spans->count, sizeof(Span)) &&
           sort_by(context, spans->at, spans->count, sizeof(Span), compare_on_circle,
                   timeline->held);
}

bool timeline_load(Timeline *timeline, Pool *pool, const Holds *holds, uint32_t resource) {
    const HoldList *found =
        holds->on ? &holds->on[resource]
                  : hold_window_get(&timeline->window, pool, &holds->columns, resource);
    if (!found || !array_reserve(pool, &timeline->spans, found->count))
        return false;
    HoldList list = *found;
    timeline->holds = holds;
    timeline->held = list.at;
    timeline->spans.count = list.count;
    Span *spans = timeline->spans.at;
    const uint32_t *train_of = holds->roster->train_of;
    for (uint32_t i = 0; i < list.count; i++) {
        const Hold *hold = &list.at[i];
        spans[i] = (Span){hold->start, hold_last(holds, hold), i, train_of[hold->path]};
    }
    return context_work(pool->context, 2 * (uint64_t)list.count + 20) &&
           (!holds->period || wind_up(timeline, pool->context));
}
