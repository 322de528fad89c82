/* The conflicting pairs of paths, which come too near each other, one at a time.
 *
 * Sweeps each track in the order in which paths enter it. For each path the index gives the later
 * ones that may be near, and those are tested exactly. Two paths are one pair on a track for each
 * of `same` and `opposite`, however many of their legs conflict. O((n + c) log n) for c candidates,
 * and memory for those of one path. */
#ifndef RAIL_CONFLICT_SEPARATION_PAIRS_H
#define RAIL_CONFLICT_SEPARATION_PAIRS_H

#include "conflict/separation/leg_index.h"

typedef struct {
    const Leg *a, *b;  /* the path of a entered the track first */
    Approach approach; /* on a circle, its time is within the first period */
} ThreadPair;

/* A path on the current track. */
typedef struct {
    int64_t entered;
    uint32_t path;
    uint32_t leg; /* the first of a chain */
} Entrant;

/* Zeroed, it can be started. */
typedef struct {
    const LegIndex *index;
    Pool *pool;
    uint32_t next_track;
    ARRAY(Entrant) entrants;
    uint32_t next_entrant;
    uint32_t *rank;  /* by path: its place among the entrants, or NONE */
    Indices chained; /* by leg of the track: another of the same path, or NONE */
    NearLegs near;
    ARRAY(ThreadPair) found; /* of one entrant */
    size_t next_found;
    const ThreadPair *pair;
} ThreadPairs;

bool thread_pairs_start(ThreadPairs *pairs, Pool *pool, const LegIndex *index);

/* Sets `pair`. False at the end, or on failure. */
bool thread_pairs_next(ThreadPairs *pairs);

static inline bool thread_pair_is_opposite(const ThreadPair *pair) {
    return pair->a->lane != pair->b->lane;
}

#endif
