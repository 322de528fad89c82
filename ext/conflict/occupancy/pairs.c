#include "conflict/occupancy/pairs.h"

bool pairs_start(Pairs *pairs, Pool *pool, const Holds *holds, uint32_t resource) {
    const Spans *spans = &pairs->timeline.spans;
    pairs->pool = pool;
    pairs->present.count = pairs->rivals.count = pairs->rival = pairs->next = 0;
    pairs->earlier_runs = 0;
    pairs->exemption = EXEMPT_NONE;
    if (!timeline_load(&pairs->timeline, pool, holds, resource))
        return false;
    for (uint32_t i = 0; holds->period && i < spans->count; i++)
        if (spans->at[i].last >= holds->period &&
            !array_push(pool, &pairs->present, (Present){i, 1}))
            return false;
    return true;
}

static inline bool lasts_until(const Pairs *pairs, uint32_t span, int64_t laps, int64_t instant) {
    return pairs->timeline.spans.at[span].last - laps * pairs->timeline.holds->period >= instant;
}

static void drop_ended(const Pairs *pairs, Presents *list, int64_t instant) {
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        Present entry = list->at[i];
        list->at[kept] = entry;
        kept += lasts_until(pairs, entry.span, entry.laps, instant);
    }
    list->count = kept;
}

static bool meets_own_runs(const Pairs *pairs, const Span *span) {
    const Holds *holds = pairs->timeline.holds;
    return holds->period && holds->outlasts[span_hold(&pairs->timeline, span)->path];
}

static inline bool are_exempt(const Pairs *pairs, Exemption exemption, const Span *a,
                              const Span *b) {
    if (exemption == EXEMPT_TRAIN)
        return a->train == b->train;
    return exemption == EXEMPT_GROUP && span_hold(&pairs->timeline, a)->share_group ==
                                            span_hold(&pairs->timeline, b)->share_group;
}

/* The one that rules out more of those present. */
static Exemption best_exemption(const Pairs *pairs, const Span *b) {
    if (span_hold(&pairs->timeline, b)->share_group == NONE)
        return EXEMPT_TRAIN;
    int64_t lead = 0;
    for (size_t i = 0; i < pairs->present.count; i++) {
        const Span *a = &pairs->timeline.spans.at[pairs->present.at[i].span];
        lead += are_exempt(pairs, EXEMPT_GROUP, a, b) - are_exempt(pairs, EXEMPT_TRAIN, a, b);
    }
    return lead > 0 ? EXEMPT_GROUP : EXEMPT_TRAIN;
}

/* The alternatives of one train overlap each other in great numbers, as may the trains of a share
 * group. While they follow each other they keep their rivals, so the time does not go on looking at
 * them. */
static bool find_rivals(Pairs *pairs, const Span *b) {
    const Span *spans = pairs->timeline.spans.at;
    bool own_too = meets_own_runs(pairs, b);
    if (b > spans && !own_too && are_exempt(pairs, pairs->exemption, b - 1, b)) {
        drop_ended(pairs, &pairs->rivals, b->start);
        return true;
    }
    drop_ended(pairs, &pairs->present, b->start);
    if (!array_reserve(pairs->pool, &pairs->rivals, pairs->present.count))
        return false;
    Exemption exemption = pairs->exemption = own_too ? EXEMPT_NONE : best_exemption(pairs, b);
    pairs->rivals.count = 0;
    for (size_t i = 0; i < pairs->present.count; i++)
        if (!are_exempt(pairs, exemption, &spans[pairs->present.at[i].span], b))
            pairs->rivals.at[pairs->rivals.count++] = pairs->present.at[i];
    return context_work(pairs->pool->context, 3 * pairs->present.count);
}

/* A span's own earlier runs are among its rivals, but not the run that starts now. */
static bool move_to_next_span(Pairs *pairs) {
    uint32_t index = pairs->next++;
    pairs->pair.b = &pairs->timeline.spans.at[index];
    pairs->rival = 0;
    return find_rivals(pairs, pairs->pair.b) &&
           array_push(pairs->pool, &pairs->present, (Present){index, 0});
}

static bool is_conflict(const Pairs *pairs, const Span *a, int64_t laps, const Span *b) {
    const Hold *first = span_hold(&pairs->timeline, a), *second = span_hold(&pairs->timeline, b);
    if (a->train != b->train)
        return first->share_group == NONE || first->share_group != second->share_group;
    /* One path is in its own way only if the two holds belong to different runs. */
    int64_t period = pairs->timeline.holds->period;
    return period && first->path == second->path &&
           a->start - laps * period - first->start != b->start - second->start;
}

/* On a circle, an entry from the lap before stands for all the runs before it too. */
static bool next_with_rival(Pairs *pairs, Present rival) {
    const Span *a = &pairs->timeline.spans.at[rival.span], *b = pairs->pair.b;
    while (rival.laps || !pairs->earlier_runs) {
        int64_t laps = rival.laps + pairs->earlier_runs++;
        if (!lasts_until(pairs, rival.span, laps, b->start))
            break;
        if (is_conflict(pairs, a, laps, b)) {
            pairs->pair.a = a;
            pairs->pair.a_end =
                span_end(&pairs->timeline, a) - laps * pairs->timeline.holds->period;
            return true;
        }
        if (span_hold(&pairs->timeline, a)->path != span_hold(&pairs->timeline, b)->path)
            break; /* then none of its runs conflicts */
    }
    pairs->earlier_runs = 0;
    return false;
}

bool pairs_next(Pairs *pairs) {
    while (context_work(pairs->pool->context, 10)) {
        if (pairs->rival < pairs->rivals.count) {
            if (next_with_rival(pairs, pairs->rivals.at[pairs->rival]))
                return true;
            pairs->rival++;
        } else if (pairs->next == pairs->timeline.spans.count || !move_to_next_span(pairs)) {
            break;
        }
    }
    return false;
}
