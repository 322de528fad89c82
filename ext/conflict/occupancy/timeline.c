#include "conflict/occupancy/timeline.h"

#include "base/sort.h"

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
