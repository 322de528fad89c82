/* Arcs as they lie once their circle is cut open, in the order of their first and of their last
 * ticks. A line stays as it is. */
#ifndef RAIL_COLOURING_ARCS_H
#define RAIL_COLOURING_ARCS_H

#include "base/integers.h"
#include "base/sort.h"
#include "capacity/platforming/stays.h"

typedef struct {
    const Arc *at;
    uint32_t count;
    int64_t period; /* 0 for a line */
} ArcList;

typedef struct {
    ArcList arcs;
    int64_t at; /* the first tick after the cut, which becomes 0 */
    Keyed *starts, *lasts;
} Cut;

/* Fills `starts` and `lasts`. O(n). */
bool cut_open(Cut *cut, Pool *pool);

static inline Arc cut_arc(const Cut *cut, uint32_t index) {
    Arc arc = cut->arcs.at[index];
    int64_t period = cut->arcs.period;
    return period ? (Arc){floor_modulo(arc.start - cut->at, period),
                          floor_modulo(arc.last - cut->at, period)}
                  : arc;
}

/* Whether an arc from cut_arc() lies across the cut. */
static inline bool arc_crosses(Arc arc) {
    return arc.last < arc.start;
}

/* The first of the items, in rising order, whose key is above `tick`. */
uint32_t first_after(const Keyed *items, uint32_t count, int64_t tick);

/* The most arcs that have one tick. O(n). NONE on failure. */
uint32_t arcs_load(ArcList arcs, Context *context);

#endif
