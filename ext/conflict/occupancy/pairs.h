/* The conflicting pairs of one resource, by a sweep line: each overlap of two holds that is a
 * conflict, in the order in which they begin. O(n), plus the output; more where a train's holds
 * lie in several share groups, or meet its own next run. */
#ifndef RAIL_CONFLICT_OCCUPANCY_PAIRS_H
#define RAIL_CONFLICT_OCCUPANCY_PAIRS_H

#include "conflict/occupancy/sweep.h"

typedef struct {
    const Span *a, *b; /* a is there when b starts */
    int64_t a_end;     /* on b's clock: on a circle, a may be a run of an earlier period */
} Pair;

/* A span that is on the resource, and how many periods ago its latest run began. */
typedef struct {
    uint32_t span;
    uint32_t laps;
} Present;

typedef ARRAY(Present) Presents;

/* What the holds that were left out of the rivals have in common with b. */
typedef enum { EXEMPT_NONE, EXEMPT_TRAIN, EXEMPT_GROUP } Exemption;

/* Starts zeroed, and can be started again for another resource. */
typedef struct {
    Pool *pool;
    Timeline timeline;
    Presents present; /* some may have ended */
    Presents rivals;  /* those that b may conflict with */
    Exemption exemption;
    uint32_t next; /* b is the span before it */
    size_t rival;
    int64_t earlier_runs; /* of that rival, already looked at */
    Pair pair;
} Pairs;

bool pairs_start(Pairs *pairs, Pool *pool, const Holds *holds, uint32_t resource);
bool pairs_next(Pairs *pairs);

/* Passes over the pairs of the same two holds with still earlier runs of a. */
static inline void pairs_pass_other_runs(Pairs *pairs) {
    pairs->rival++;
    pairs->earlier_runs = 0;
}

#endif
