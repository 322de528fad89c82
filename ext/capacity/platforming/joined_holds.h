/* Finds, for each hold of a resource, later holds that it is joined to: not all of them,
 * but enough that all which are joined hang together. O(n), except among paths that outlast the
 * period. */
#ifndef RAIL_CAPACITY_PLATFORMING_JOINED_HOLDS_H
#define RAIL_CAPACITY_PLATFORMING_JOINED_HOLDS_H

#include "conflict/occupancy/sweep.h"

/* A hold in the order of time. On a circle the row goes on, lap after lap. */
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

typedef enum { JOIN_BY_SHARE_GROUP, JOIN_BY_TRAIN } JoinKey;

typedef struct JoinedHolds {
    const Timeline *timeline;
    Context *context;
    const struct JoinedHolds *trains;
    /* By span: how many places on the next hold with its key is, on a circle; or NONE. */
    uint32_t *to_next;
    /* By span: an earlier hold with its key ends later, and is joined to all that this one is. */
    bool *is_covered;
} JoinedHolds;

/* A caller to whom all runs of a hold are one may pass the joins by train, and else passes NULL. A
 * train's only hold then costs O(1) even if its path outlasts the period. */
bool joined_holds_create(JoinedHolds *joins, Pool *pool, const Timeline *timeline, JoinKey key,
                         const JoinedHolds *trains);

static inline bool hold_is_alone(const JoinedHolds *joins, uint32_t span) {
    return joins->to_next[span] == joins->timeline->spans.count;
}

typedef struct {
    LappedHold a, b;
    size_t place; /* of b */
    bool is_over;
} JoinWalk;

static inline JoinWalk join_walk(const JoinedHolds *joins, uint32_t span) {
    return (JoinWalk){lapped_hold_at(joins->timeline, span), .place = span,
                      .is_over = joins->is_covered[span]};
}

/* Sets `b`. False at the end, or on an interrupt. */
bool join_walk_next(const JoinedHolds *joins, JoinWalk *walk);

#endif
