/* Finds, for each hold of a resource, later holds that it is joined to (visits.h): not all of them,
 * but enough that all which are joined hang together. O(n), except among paths that outlast the
 * period. */
#ifndef RAIL_CAPACITY_PLATFORMING_JOINED_HOLDS_H
#define RAIL_CAPACITY_PLATFORMING_JOINED_HOLDS_H

#include "capacity/platforming/laps.h"

typedef enum { KIN_BY_SHARE_GROUP, KIN_BY_TRAIN } Kinship;

typedef struct Kin {
    const Timeline *timeline;
    Context *context;
    const struct Kin *trains;
    /* By span: how many places on the next of its kin is, on a circle; or NONE. */
    uint32_t *to_next;
    /* By span: an earlier one of its kin ends later, and is joined to all its own. */
    bool *is_covered;
} Kin;

/* A caller to whom all runs of a hold are one may pass the kin by train, and else passes NULL. A
 * train's only hold then costs O(1) even if its path outlasts the period. */
bool kin_create(Kin *kin, Pool *pool, const Timeline *timeline, Kinship kinship, const Kin *trains);

static inline bool kin_is_alone(const Kin *kin, uint32_t span) {
    return kin->to_next[span] == kin->timeline->spans.count;
}

typedef struct {
    LappedHold a, b;
    size_t place; /* of b */
    bool is_over;
} KinWalk;

static inline KinWalk kin_walk(const Kin *kin, uint32_t span) {
    return (KinWalk){visit_at(kin->timeline, span), .place = span,
                     .is_over = kin->is_covered[span]};
}

/* Sets `b`. False at the end, or on an interrupt. */
bool kin_next(const Kin *kin, KinWalk *walk);

#endif
