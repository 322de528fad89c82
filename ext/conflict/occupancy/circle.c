#include "conflict/occupancy/circle.h"

/* Whether a hold is on the resource all the time. */
static bool span_is_full(const Timeline *timeline, const Span *span) {
    const Hold *hold = span_hold(timeline, span);
    return hold->end - hold->start >= timeline->holds->period;
}

static const Span *member(const Arcs *arcs, size_t i) {
    return &arcs->timeline->spans.at[arcs->members.at[i]];
}

static int64_t reach_of(const Arcs *arcs, size_t i) {
    return span_is_full(arcs->timeline, member(arcs, i)) ? INT64_MAX : member(arcs, i)->last;
}

/* O(k). After it, arcs_all_hold() tells in O(log k) whether all hold an instant of [0, period). */
static bool arcs_prepare(Arcs *arcs) {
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
static bool arcs_all_hold(const Arcs *arcs, int64_t instant) {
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

static bool arcs_share_an_instant(const Arcs *arcs) {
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

/* Whether two members conflict, or one meets its own next run. False on failure too. */
static bool arcs_conflict(Arcs *arcs) {
    return context_work(arcs->pool->context, 5 * arcs->members.count) &&
           (has_rivals(arcs) || has_two_runs(arcs));
}

static int64_t period_of(const Circle *circle) {
    return circle->timeline->holds->period;
}

static bool add_unrolled(Circle *circle, uint32_t index, int64_t shift) {
    Span span = circle->timeline->spans.at[index];
    span.start += shift;
    span.last += shift;
    return array_push(circle->pool, &circle->unrolled, span) &&
           array_push(circle->pool, &circle->span_of, index);
}

/* One lap, with the spans that reach into it from the lap before and those that start in the next
 * lap while it lasts. Only the sets that start within the lap count. */
static bool unroll(Circle *circle) {
    const Spans *spans = &circle->timeline->spans;
    int64_t period = period_of(circle), reach = -1;
    circle->unrolled.count = circle->span_of.count = circle->full.count = 0;
    for (int64_t lap = -1; lap <= 1; lap++) {
        for (uint32_t i = 0; i < spans->count; i++) {
            const Span *span = &spans->at[i];
            if (span_is_full(circle->timeline, span)) {
                if (lap == 0 && !array_push(circle->pool, &circle->full, i))
                    return false;
                continue;
            }
            reach = greatest(reach, span->last);
            bool matters = lap < 0 ? span->last >= period : span->start + lap * period <= reach;
            if (matters && !add_unrolled(circle, i, lap * period))
                return false;
        }
    }
    return context_work(circle->pool->context, 10 * spans->count);
}

static bool next_in_lap(Sweep *sweep, int64_t period) {
    while (sweep_next(sweep))
        if (sweep_start_of(sweep, &sweep->set) >= 0)
            return sweep_start_of(sweep, &sweep->set) < period;
    return false;
}

/* Arcs that overlap pairwise have a common instant unless two or three of them cover the circle. */
static bool three_can_cover(const Circle *circle) {
    const Timeline *timeline = circle->timeline;
    int64_t longest[3] = {0};
    for (size_t i = 0; i < timeline->spans.count; i++) {
        const Span *span = &timeline->spans.at[i];
        int64_t length = span_is_full(timeline, span) ? 0 : span->last - span->start;
        for (size_t k = 0; k < COUNT_OF(longest); k++) {
            int64_t shorter = least(longest[k], length);
            longest[k] = greatest(longest[k], length);
            length = shorter;
        }
    }
    return longest[0] + longest[1] + longest[2] >= period_of(circle);
}

static bool find_overlaps(Circle *circle) {
    const Span *spans = circle->timeline->spans.at;
    uint32_t count = circle->overlaps.count;
    for (uint32_t a = 0; a < count; a++) {
        for (uint32_t step = 1; step < count; step++) {
            uint32_t b = a + step < count ? a + step : a + step - count;
            if (spans[b].start + (b < a ? period_of(circle) : 0) > spans[a].last &&
                !span_is_full(circle->timeline, &spans[a]))
                break;
            bitset_add(bit_matrix_row(&circle->overlaps, a), b);
            bitset_add(bit_matrix_row(&circle->overlaps, b), a);
            if (!context_work(circle->pool->context, 4))
                return false;
        }
    }
    return true;
}

static bool start_search(Circle *circle, uint32_t resource) {
    Pool *pool = &circle->search_pool;
    uint32_t count = (uint32_t)circle->timeline->spans.count;
    if (count > MAX_HOLDS_FOR_ALL_CLIQUES)
        return context_fail(pool->context, FAULT_LIMIT,
                            "resource %s has %u holds, some so long that three go round the whole "
                            "period; for these, {all_cliques} has a limit of %d holds" HINT
                            "Leave out {all_cliques}, which still shows every conflict",
                            ids_show(circle->timeline->holds->resources, resource).text, count,
                            MAX_HOLDS_FOR_ALL_CLIQUES);
    circle->common = pool_alloc(pool, bitset_words(count), sizeof(Word));
    return circle->common && bit_matrix_create(&circle->overlaps, pool, count) &&
           find_overlaps(circle) && clique_search_start(&circle->search, pool, &circle->overlaps);
}

static bool any_outlasts(const Timeline *timeline) {
    for (size_t i = 0; i < timeline->spans.count; i++)
        if (timeline->holds->outlasts[timeline->held[i].path])
            return true;
    return false;
}

bool circle_start(Circle *circle, Pool *pool, const Timeline *timeline, uint32_t resource,
                  bool all_cliques) {
    circle_release(circle);
    circle->search_pool.context = pool->context;
    circle->pool = circle->arcs.pool = pool;
    circle->timeline = circle->arcs.timeline = timeline;
    if (!unroll(circle) || !sweep_start(&circle->sweep, pool, timeline, &circle->unrolled))
        return false;
    circle->outlasts = any_outlasts(timeline);
    circle->only_full = !circle->unrolled.count;
    circle->searching = all_cliques && three_can_cover(circle);
    return !circle->searching || start_search(circle, resource);
}

void circle_release(Circle *circle) {
    pool_clear(&circle->search_pool);
}

const Indices *circle_members(Circle *circle) {
    Indices *members = &circle->arcs.members;
    if (circle->has_members)
        return members;
    const Indices *open = circle->unrolled.count ? sweep_members(&circle->sweep) : &(Indices){0};
    if (!open || !array_reserve(circle->pool, members, open->count + circle->full.count))
        return NULL;
    members->count = 0;
    for (size_t i = 0; i < open->count; i++)
        members->at[members->count++] = circle->span_of.at[open->at[i]];
    for (size_t i = 0; i < circle->full.count; i++)
        members->at[members->count++] = circle->full.at[i];
    circle->has_members = sort_indices(circle->pool->context, members->at, members->count);
    return circle->has_members ? members : NULL;
}

/* Long holds can meet a second time, on the other side of the circle. The set is then reported
 * where it first meets, and not at all if it has more members elsewhere. */
static bool is_best_meeting(Circle *circle) {
    const Sweep *sweep = &circle->sweep;
    int64_t now = sweep_start_of(sweep, &sweep->set), period = period_of(circle);
    if (sweep->spans[sweep->set.last_in].last < sweep->spans[sweep->set.first_out].start + period)
        return true;
    if (!circle_members(circle) || !arcs_prepare(&circle->arcs) ||
        !context_work(circle->pool->context, 20 * sweep->sets.count))
        return false;
    for (size_t i = 0; i < sweep->sets.count; i++) {
        const SweepSet *other = &sweep->sets.at[i].set;
        int64_t then = sweep_start_of(sweep, other);
        if (then >= 0 && then < period && (then < now || other->size > sweep->set.size) &&
            arcs_all_hold(&circle->arcs, then))
            return false;
    }
    return true;
}

/* Whether no other hold overlaps every member. */
static bool is_maximal_clique(Circle *circle) {
    const Indices *members = circle_members(circle);
    const BitMatrix *overlaps = &circle->overlaps;
    if (!members)
        return false;
    bitset_fill(circle->common, overlaps->count);
    for (size_t i = 0; i < members->count; i++)
        bitset_and(circle->common, circle->common, bit_matrix_row(overlaps, members->at[i]),
                   overlaps->words);
    return context_work(circle->pool->context, members->count * overlaps->words) &&
           bitset_next(circle->common, overlaps->words, 0) == NONE;
}

static bool members_conflict(Circle *circle) {
    return circle_members(circle) && arcs_conflict(&circle->arcs);
}

static bool next_with_times(Circle *circle, Clique *clique) {
    Sweep *sweep = &circle->sweep;
    while (context_ok(circle->pool->context) && next_in_lap(sweep, period_of(circle))) {
        circle->has_members = false;
        if ((sweep->set.has_rivals || (circle->outlasts && members_conflict(circle))) &&
            is_best_meeting(circle) && (!circle->searching || is_maximal_clique(circle))) {
            *clique =
                (Clique){true, sweep_start_of(sweep, &sweep->set), sweep_end_of(sweep, &sweep->set),
                         sweep->set.size + (uint32_t)circle->full.count};
            return true;
        }
    }
    return false;
}

static bool next_without_times(Circle *circle, Clique *clique) {
    Arcs *arcs = &circle->arcs;
    circle->has_members = true;
    while (context_ok(circle->pool->context)) {
        const Word *found = clique_search_next(&circle->search);
        if (!found)
            return false;
        arcs->members.count = 0;
        for (uint32_t v = 0; (v = bitset_next(found, circle->overlaps.words, v)) != NONE; v++)
            if (!array_push(circle->pool, &arcs->members, v))
                return false;
        if (arcs_prepare(arcs) && !arcs_share_an_instant(arcs) && arcs_conflict(arcs)) {
            *clique = (Clique){.size = (uint32_t)arcs->members.count};
            return true;
        }
    }
    return false;
}

/* Holds that all go the whole way round are together for one period from the latest start. */
static bool next_of_full(Circle *circle, Clique *clique) {
    const Spans *spans = &circle->timeline->spans;
    int64_t start = spans->at[spans->count - 1].start;
    circle->only_full = circle->has_members = false;
    *clique = (Clique){true, start, start + period_of(circle), (uint32_t)spans->count};
    return members_conflict(circle);
}

bool circle_next(Circle *circle, Clique *clique) {
    if (circle->only_full)
        return next_of_full(circle, clique);
    return next_with_times(circle, clique) ||
           (circle->searching && next_without_times(circle, clique));
}
