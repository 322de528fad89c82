/* The primal heuristics, around an elite pool of the last few local optima.
 *
 * Where groups can make way for each other, most of the work goes into breakout search on
 * neighbourhoods. The rest goes into generations. In each, two local searches compete at equal
 * work, and the winner's kind and settings go on to the next. The incumbent is crossed with both
 * children. Then the items of the last few together are solved as a small problem (the idea of
 * CHILS, by Grossmann, Langedal and Schulz), and iterated local search refines the result. */
#ifndef RAIL_PACKING_HEURISTIC_ELITE_POOL_H
#define RAIL_PACKING_HEURISTIC_ELITE_POOL_H

#include "packing/heuristic/lns.h"

enum { CHILDREN_KEPT = 6, TWINS = 2 };

/* How a child is found. */
typedef struct {
    bool is_fresh;     /* or else by annealing, */
    uint64_t settings; /* with this seed for its settings */
} Recipe;

/* Starts zeroed but for the first two. */
typedef struct {
    const Graph *graph;
    Improve solve; /* the whole solver, for subproblems */
    Word *kept[CHILDREN_KEPT], *all_kept, *copies[TWINS];
    bool kicks;           /* the iterated local search suits the graph */
    Improve fresh_search; /* tabu search, on a large graph the iterated one, or NULL */
    uint32_t children;
    Recipe champion;
    uint32_t defences, rest; /* its wins in a row over the other search, which then sits out */
    Lns by_breakout;

    /* The turns in a row in which each has added nothing. */
    uint32_t idle_solves, idle_refining, idle_breakout, idle_generations;
} ElitePool;

/* Uses the solver's budget. With `thorough` unset, a generation is just one child. */
bool elite_pool_run(Solver *solver, Pool *pool, ElitePool *elite, Incumbent *incumbent,
                    bool thorough);

#endif
