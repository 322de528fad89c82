/* Finds, for each hold of a resource, later holds that it is joined to (laps.h): not all of them,
 * but enough that all which are joined hang together. O(n), except among paths that outlast the
 * period. */
#ifndef RAIL_CAPACITY_PLATFORMING_JOINED_HOLDS_H
#define RAIL_CAPACITY_PLATFORMING_JOINED_HOLDS_H

#include "capacity/platforming/laps.h"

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
