/* Finds the maximal sets of spans that share an instant (Caimi et al., Algorithm 1): a set is
 * complete at the first end that follows a start. O(n log n), whatever the sizes of the sets. */
#ifndef RAIL_CONFLICT_SWEEP_H
#define RAIL_CONFLICT_SWEEP_H

#include "conflict/timeline.h"

typedef struct {
    int64_t last;
    uint32_t span;
} OpenSpan;

/* Of the spans so far, the one that lasts longest, and the longest with another key. The open
 * spans have two keys exactly if that second one is open. */
typedef struct {
    int64_t last, other_last;
    uint32_t key;
    bool has_one, has_other;
} Variety;

typedef struct {
    const Timeline *timeline;
    const Span *spans;
    uint32_t count, next;
    ARRAY(OpenSpan) open; /* a heap, the earliest end first; after sweep_next(), the set */
    Variety trains, groups;
    bool has_instant;       /* a hold of no length has been opened, */
    int64_t latest_instant; /* and the latest was here */
} Sweep;

/* The spans are in the order of their starts, and their holds are the timeline's. */
bool sweep_start(Sweep *sweep, Pool *pool, const Timeline *timeline, const Spans *spans);

/* Moves to the next maximal set. False at the end. */
bool sweep_next(Sweep *sweep);

/* When all the members of the set hold the resource. */
static inline int64_t sweep_set_start(const Sweep *sweep) {
    return sweep->spans[sweep->next - 1].start;
}

int64_t sweep_set_end(const Sweep *sweep);

/* Whether two members are of different trains and share no group. Holds that pairwise have a train
 * or a group in common all have the same one, so it is enough to see two of each. O(1). */
static inline bool sweep_set_has_rivals(const Sweep *sweep) {
    int64_t now = sweep_set_start(sweep);
    return sweep->trains.has_other && sweep->trains.other_last >= now && sweep->groups.has_other &&
           sweep->groups.other_last >= now;
}

#endif
