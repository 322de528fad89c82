/* Chords between numbered points on a circle: circle graphs, and permutation graphs among them. */
#ifndef RAIL_GRAPH_CHORDS_H
#define RAIL_GRAPH_CHORDS_H

#include "base/bitset.h"
#include "search/budget.h"
#include "search/verdict.h"

typedef struct {
    uint32_t low, high; /* low <= high */
} Chord;

/* Whether they cross or have an end in common. */
static inline bool chords_meet(Chord a, Chord b) {
    return (a.low <= b.low && b.low <= a.high && a.high <= b.high) ||
           (b.low <= a.low && a.low <= b.high && b.high <= a.high) || a.low == b.low ||
           a.high == b.high;
}

/* How many of the chords, which are sorted by their high ends, end before a point. */
uint32_t chords_before(const Chord *chords, uint32_t count, uint32_t point);

/* Adds a heaviest set of chords that do not meet to the empty set `chosen`: an independent set of
 * a circle graph, by dynamic programming over what lies within each chord (Gavril). The chords are
 * sorted by their high ends. O(n^2) time and O(n) memory. False also if the budget ends. */
bool chords_heaviest(const Chord *chords, const int64_t *weight, uint32_t count, Budget *budget,
                     Word *chosen);

/* Whether an arc of the circle holds exactly one end of every chord. For yes, `inner_end` gets
 * that end of each. O(n). */
Verdict chords_separate(const Chord *chords, uint32_t count, Context *context, uint32_t *inner_end);

/* Whether two chords of different groups cross at four different points, which are all below
 * `point_count`. The chords of group g are first[g]..first[g + 1]-1. O(n log n). */
Verdict chords_cross(const Chord *chords, const uint32_t *first, uint32_t group_count,
                     uint32_t point_count, Context *context);

#endif
