/* The maximal cliques of an interval graph, by a sweep line (Caimi et al., Algorithm 1): a set of
 * spans is complete at the first end that follows a start. O(n log n), whatever their sizes.
 *
 * Whether an end or a start comes next is a branch that no processor can predict. So each end is
 * first put before the start that follows it, and then the sets are counted off without one. */
#ifndef RAIL_CONFLICT_OCCUPANCY_SWEEP_H
#define RAIL_CONFLICT_OCCUPANCY_SWEEP_H

#include "timetable/holds.h"

/* The holds of one resource as a sweep meets them: closed ranges of ticks, in the order of their
 * starts. On a circle each starts in [0, period) and may end past it. */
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

/* The spans that end between one start and the next. */
typedef struct {
    int64_t last;  /* of the first to end, */
    uint32_t span; /* which is this */
    uint32_t count;
} Ending;

typedef struct {
    uint32_t last_in, first_out; /* the member that starts last, and one that ends first */
    uint32_t size;
    bool has_rivals; /* two members are of different trains and share no group */
} SweepSet;

/* The sets take the places of the endings that have been counted off. */
typedef union {
    Ending ending;
    SweepSet set;
} SweepPlace;

/* Starts zeroed, and can be started again. */
typedef struct {
    bool wants_rivals; /* set it to get only the sets that have them */
    Pool *pool;
    const Timeline *timeline;
    const Span *spans;
    ARRAY(SweepPlace) sets;
    size_t next;
    SweepSet set;    /* the current one */
    Indices members; /* of the latest set whose members were asked for */
    uint32_t seen;   /* how many spans had started by then */
} Sweep;

/* The spans are in the order of their starts, and their holds are the timeline's. */
bool sweep_start(Sweep *sweep, Pool *pool, const Timeline *timeline, const Spans *spans);

/* Moves to the next maximal set. False at the end. */
static inline bool sweep_next(Sweep *sweep) {
    if (sweep->next == sweep->sets.count)
        return false;
    sweep->set = sweep->sets.at[sweep->next++].set;
    return true;
}

/* When all the members of the set hold the resource. */
static inline int64_t sweep_start_of(const Sweep *sweep, const SweepSet *set) {
    return sweep->spans[set->last_in].start;
}

int64_t sweep_end_of(const Sweep *sweep, const SweepSet *set);

/* The spans of the current set, in rising order. NULL on failure. */
const Indices *sweep_members(Sweep *sweep);

/* Of the spans so far, the one that lasts longest, and the longest with another key. The open
 * spans have two keys exactly if that second one is open. */
typedef struct {
    int64_t last, other_last;
    uint32_t key;
} LatestEnds;

#define NO_ENDS ((LatestEnds){INT64_MIN, INT64_MIN, NONE})

/* NONE is a key that differs even from itself. */
static inline void latest_ends_add(LatestEnds *latest, uint32_t key, int64_t last) {
    int64_t shorter = key != latest->key || key == NONE ? least(latest->last, last) : INT64_MIN;
    uint32_t is_longer = 0 - (uint32_t)(last >= latest->last);
    latest->other_last = greatest(latest->other_last, shorter);
    latest->key = (key & is_longer) | (latest->key & ~is_longer);
    latest->last = greatest(latest->last, last);
}

#endif
