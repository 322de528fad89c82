/* The holds of a resource as they follow each other in time. On a circle the row goes on, lap
 * after lap. */
#ifndef RAIL_CAPACITY_PLATFORMING_LAPS_H
#define RAIL_CAPACITY_PLATFORMING_LAPS_H

#include "conflict/occupancy/timeline.h"

typedef struct {
    const Hold *hold;
    uint32_t span, train;
    int64_t start, end;
} LappedHold;

/* The places after `place` that are worth a look end here. Only a hold that is longer than the
 * period, and so meets its own next run, reaches past two laps. */
static inline size_t laps_end(const Timeline *timeline, size_t place) {
    return timeline->holds->period ? place + 2 * timeline->spans.count + 1 : timeline->spans.count;
}

static inline LappedHold lapped_hold_at(const Timeline *timeline, size_t place) {
    int64_t moved = 0;
    for (; place >= timeline->spans.count; place -= timeline->spans.count)
        moved += timeline->holds->period;
    const Span *span = &timeline->spans.at[place];
    return (LappedHold){span_hold(timeline, span), (uint32_t)place, span->train,
                        span->start + moved, span_end(timeline, span) + moved};
}

/* Whether its path is long enough to meet its own run of another period. */
static inline bool lapped_hold_outlasts(const Timeline *timeline, const LappedHold *lapped) {
    return timeline->holds->period && timeline->holds->outlasts[lapped->hold->path];
}

/* Whether b, which does not start before a, belongs with it: they overlap or touch, and are of one
 * run of one train, or of two trains in one share group. */
static inline bool holds_are_joined(const LappedHold *a, const LappedHold *b) {
    if (b->start > a->end)
        return false;
    if (a->train == b->train)
        return a->start - a->hold->start == b->start - b->hold->start;
    return a->hold->share_group != NONE && a->hold->share_group == b->hold->share_group;
}

#endif
