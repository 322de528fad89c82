/* The primal heuristics, around an elite pool of the last few local optima.
 *
 * Where groups can make way for each other, most of the work goes into breakout search on
 * neighbourhoods. The rest goes into generations: each finds new choices, by annealing or by swaps,
 * and polishes them by LNS. The incumbent is crossed with them, and then the items of the last few
 * together are solved as a small problem (the idea of CHILS, by Grossmann, Langedal and Schulz). */
#ifndef RAIL_PACKING_HEURISTIC_ELITE_POOL_H
#define RAIL_PACKING_HEURISTIC_ELITE_POOL_H

#include "packing/heuristic/lns.h"

enum { CHILDREN_KEPT = 6, TWINS = 2 };

/* Starts zeroed but for the first two. */
typedef struct {
    const Graph *graph;
    Improve solve; /* the whole solver, for subproblems */
    Word *kept[CHILDREN_KEPT], *all_kept;
    uint32_t children;
    Lns solved[TWINS], by_breakout;

    /* The turns in a row in which each has added nothing. */
    uint32_t idle_polishing, idle_breakout, idle_generations;
} ElitePool;

/* Uses the solver's budget. With `thorough` unset, a generation is one child without polish. */
bool elite_pool_run(Solver *solver, Pool *pool, ElitePool *elite, Incumbent *incumbent,
                    bool thorough);

#endif
