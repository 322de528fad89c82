/* The holds of one resource as a sweep meets them: closed ranges of ticks, in the order of their
 * starts. On a circle each starts in [0, period) and may end past it. */
#ifndef RAIL_CONFLICT_OCCUPANCY_TIMELINE_H
#define RAIL_CONFLICT_OCCUPANCY_TIMELINE_H

#include "timetable/holds.h"

typedef struct {
    int64_t start, last;
    uint32_t hold; /* in Timeline.held */
    uint32_t train;
} Span;

typedef ARRAY(Span) Spans;

typedef struct {
    const Holds *holds;
    const Hold *held;
    Spans spans;
    HoldWindow window; /* where the holds are lazy */
} Timeline;

/* A timeline can be loaded again, and then reuses its memory. O(n). */
bool timeline_load(Timeline *timeline, Pool *pool, const Holds *holds, uint32_t resource);

static inline const Hold *span_hold(const Timeline *timeline, const Span *span) {
    return &timeline->held[span->hold];
}

static inline int64_t span_end(const Timeline *timeline, const Span *span) {
    const Hold *hold = span_hold(timeline, span);
    return span->last + (hold->end - hold_last(timeline->holds, hold));
}

#endif
