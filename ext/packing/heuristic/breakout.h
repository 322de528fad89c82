/* Breakout local search, which lets groups clash at a penalty. It proves nothing.
 *
 * Each group in turn takes its best item, given some noise and a penalty for each group that it
 * would clash with. The penalty of two groups rises while they clash and fades while they do not
 * (as in Morris's breakout method), so trains push each other into orders that no search among
 * choices without a clash gets to. Now and then the noise is turned off, and what fits is crossed
 * with the incumbent. */
#ifndef RAIL_PACKING_HEURISTIC_BREAKOUT_H
#define RAIL_PACKING_HEURISTIC_BREAKOUT_H

#include "packing/incumbent.h"
#include "search/solver.h"

enum { MOST_SCORED_GROUPS = 360 }; /* so that their pairs have 16-bit numbers */

/* Whether the groups have enough alternatives to make way for each other. */
static inline bool breakout_suits(const Items *items) {
    return items->count >= 3 * (uint64_t)items->group_count;
}

/* For at most MOST_SCORED_GROUPS. Improves the incumbent until the budget ends. */
bool breakout_run(Solver *solver, const Graph *graph, Incumbent *incumbent);

#endif
