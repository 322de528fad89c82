/* Tests on some arcs of a circle that pairwise overlap. */
#ifndef RAIL_CONFLICT_OCCUPANCY_ARCS_H
#define RAIL_CONFLICT_OCCUPANCY_ARCS_H

#include "base/sort.h"
#include "conflict/occupancy/timeline.h"

typedef struct {
    Pool *pool;
    const Timeline *timeline;
    Indices members;                         /* spans of the timeline, in rising order */
    ARRAY(int64_t) least_before, least_from; /* the earliest end among the members up to, from */
    ARRAY(Keyed) by_path;
} Arcs;

/* Whether a hold is on the resource all the time. */
static inline bool span_is_full(const Timeline *timeline, const Span *span) {
    const Hold *hold = span_hold(timeline, span);
    return hold->end - hold->start >= timeline->holds->period;
}

/* After arcs_prepare(), which is O(k), arcs_all_hold() tells in O(log k) whether every member
 * holds an instant of [0, period). */
bool arcs_prepare(Arcs *arcs);
bool arcs_all_hold(const Arcs *arcs, int64_t instant);
bool arcs_share_an_instant(const Arcs *arcs);

/* Whether two members conflict, or one meets its own next run. False on failure too. */
bool arcs_conflict(Arcs *arcs);

#endif
