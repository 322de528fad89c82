/* Interval and circular-arc graphs: arcs conflict if they have a tick in common. */
#ifndef RAIL_COLOURING_ARCS_H
#define RAIL_COLOURING_ARCS_H

#include "colouring/fractional_bound.h"

/* The ticks start..last. On a circle it starts in [0, period) and has no tick twice. */
typedef struct {
    int64_t start, last;
} Arc;

typedef struct {
    const Arc *at;
    uint32_t count;
    int64_t period; /* 0 for a line */
} ArcList;

/* The most arcs that have one tick. O(n). NONE on failure. */
uint32_t arcs_load(ArcList arcs, Context *context);

/* Colours by one sweep. On a line each arc takes the lowest free colour, which uses the fewest. A
 * circle is cut open just before `at`: the arcs across the cut get a colour each and must find it
 * free when they come round again, so every other arc takes the free colour that is wanted back
 * soonest after its end. O(n), plus at worst n x colours / 64. Returns how many; NONE on failure.
 */
uint32_t arcs_first_fit(ArcList arcs, int64_t at, uint32_t *colour, Context *context);

typedef struct {
    Arc arc;
    uint32_t index, before; /* in the list; how many arcs end before it starts */
} SortedArc;

/* Finds heaviest sets of disjoint arcs by dynamic programming, in O(n x load) each. */
typedef struct {
    HeaviestSet set;
    SortedArc *arcs; /* cut open, in the order of their last ticks */
    uint32_t count;
    int64_t *best; /* for each i, the heaviest set among the first i arcs */
} ArcSets;

bool arc_sets_create(ArcSets *sets, Pool *pool, ArcList arcs);

#endif
