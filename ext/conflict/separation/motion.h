/* Straight lines in the diagram of time and distance, and how near they come (Gainanov, Mladenovic
 * and Rasskazova, Definition 2.2).
 *
 * The distance between two trains changes evenly while both run. So it is least when one of them
 * starts or stops, or where they cross, and each test here is a few exact products. */
#ifndef RAIL_CONFLICT_SEPARATION_MOTION_H
#define RAIL_CONFLICT_SEPARATION_MOTION_H

#include "base/wide.h"

/* Times, durations, positions and distances stay below this, so that two can be added. */
#define MOTION_LIMIT (INT64_C(1) << 62)

/* At even speed, with both ends included. One that takes no time is on all its part at once. */
typedef struct {
    int64_t dep, arr;
    int64_t from, to;
} Motion;

static inline Motion motion_shift(Motion motion, int64_t ticks) {
    return (Motion){motion.dep + ticks, motion.arr + ticks, motion.from, motion.to};
}

/* Whether at some time both run and are at most `limit` apart. */
bool motions_conflict(const Motion *a, const Motion *b, int64_t limit);

typedef struct {
    Ratio gap, time;
} Approach;

/* The least distance and its first time, for two that have a time in common. */
Approach motions_approach(const Motion *a, const Motion *b);

/* first..last, and empty if first > last. */
typedef struct {
    int64_t first, last;
} Interval;

/* The shifts of b, in ticks, with which it conflicts with a. They have no gaps, since they are a
 * projection of a convex polygon, whose corners are at the ends of the motions. */
Interval motions_conflicting_shifts(const Motion *a, const Motion *b, int64_t limit);

/* All the motions of one direction whose four numbers lie between those of two. */
typedef struct {
    Motion least, most;
    bool is_backward;
} Bundle;

/* True only if no motion of one conflicts with one of the other. */
bool bundles_stay_apart(const Bundle *a, const Bundle *b, int64_t limit);

#endif
