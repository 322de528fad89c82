#include "conflict/sweep.h"

#include "base/integers.h"

bool sweep_start(Sweep *sweep, Pool *pool, const Timeline *timeline, const Spans *spans) {
    *sweep = (Sweep){timeline, spans->at, (uint32_t)spans->count, .open = sweep->open};
    sweep->open.count = 0;
    return array_reserve(pool, &sweep->open, spans->count) &&
           context_work(pool->context, 15 * spans->count);
}

static inline void heap_push(OpenSpan *heap, size_t count, OpenSpan added) {
    size_t place = count;
    for (; place && heap[(place - 1) / 2].last > added.last; place = (place - 1) / 2)
        heap[place] = heap[(place - 1) / 2];
    heap[place] = added;
}

/* Removes the first of count + 1 entries. */
static inline void heap_pop(OpenSpan *heap, size_t count) {
    OpenSpan moved = heap[count];
    size_t place = 0;
    for (size_t child = 1; child < count; child = 2 * place + 1) {
        child += heap[child + 1].last < heap[child].last; /* heap[count] is `moved`: harmless */
        if (heap[child].last >= moved.last)
            break;
        heap[place] = heap[child];
        place = child;
    }
    heap[place] = moved;
}

/* NONE is a key that differs even from itself. */
static inline void variety_add(Variety *variety, uint32_t key, int64_t last) {
    if (!variety->has_one) {
        *variety = (Variety){last, INT64_MIN, key, true, false};
        return;
    }
    if (key != variety->key || key == NONE) {
        variety->other_last = greatest(variety->other_last, least(variety->last, last));
        variety->has_other = true;
    }
    variety->key = last > variety->last ? key : variety->key;
    variety->last = greatest(variety->last, last);
}

static inline void open_next(Sweep *sweep) {
    const Span *span = &sweep->spans[sweep->next];
    const Hold *hold = span_hold(sweep->timeline, span);
    heap_push(sweep->open.at, sweep->open.count++, (OpenSpan){span->last, sweep->next++});
    variety_add(&sweep->trains, span->train, span->last);
    variety_add(&sweep->groups, hold->share_group, span->last);
    if (hold->start == hold->end) {
        sweep->has_instant = true;
        sweep->latest_instant = span->start;
    }
}

bool sweep_next(Sweep *sweep) {
    if (sweep->next == sweep->count)
        return false;
    OpenSpan *heap = sweep->open.at;
    while (sweep->open.count && heap[0].last < sweep->spans[sweep->next].start)
        heap_pop(heap, --sweep->open.count);
    do {
        open_next(sweep);
    } while (sweep->next < sweep->count && sweep->spans[sweep->next].start <= heap[0].last);
    return true;
}

int64_t sweep_set_end(const Sweep *sweep) {
    int64_t start = sweep_set_start(sweep);
    if (sweep->has_instant && sweep->latest_instant == start)
        return start;
    return span_end(sweep->timeline, &sweep->spans[sweep->open.at[0].span]);
}
