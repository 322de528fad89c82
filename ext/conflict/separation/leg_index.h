/* Finds the legs that may come near a leg, without looking at the others.
 *
 * The legs of a lane are halved again and again by their departures, which gives an interval tree:
 * a search takes O(log n) for each leg that runs at the same time. That is too many on a long line
 * with thousands under way at once. Such a crowd is also halved by position, as in a k-d tree, and
 * a search passes over each node whose outermost motions stay clear of the leg. Building takes
 * O(n log n). */
#ifndef RAIL_CONFLICT_SEPARATION_LEG_INDEX_H
#define RAIL_CONFLICT_SEPARATION_LEG_INDEX_H

#include "conflict/separation/threads.h"

typedef struct {
    Bundle bundle;
    int64_t distance;    /* the greatest */
    uint32_t begin, end; /* its legs, in `order` */
    uint32_t second;     /* child, or NONE for a leaf; the first is the next node */
    uint32_t train;      /* of all its legs, or NONE */
    bool is_crowded;
} LegNode;

typedef struct {
    const Threads *threads;
    const Interval *delays;
    uint32_t *order;
    uint32_t *root; /* by lane, or NONE */
    bool *outlasts; /* on a circle, by path: it is long enough to meet its own next run */
    ARRAY(LegNode) nodes;
} LegIndex;

/* `delays` has for each path how late it may be, in ticks, and an empty interval to leave it out.
 * It stays valid, and keeps all arrivals below MOTION_LIMIT. NULL has all on time. */
bool leg_index_build(LegIndex *index, Pool *pool, const Threads *threads, const Interval *delays);

typedef struct {
    const Leg *leg;
    int64_t shift; /* the whole periods to add to the leg that was searched for */
} NearLeg;

typedef ARRAY(NearLeg) NearLegs;

/* Replaces `found` by legs of the same track. Among them is each that conflicts with `leg`, at some
 * of their delays; so may be others, and the leg itself. Those of its own train may be missing,
 * unless its path outlasts the period. */
bool leg_index_search(const LegIndex *index, const Leg *leg, Interval delay, Pool *pool,
                      NearLegs *found);

#endif
