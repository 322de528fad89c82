/* The search for better choices, which joins the others that prove nothing.
 *
 * Where groups can make way for each other, most of the work goes into jostling regions. The rest
 * breeds: a generation finds new choices, by annealing or by swaps, and polishes them by solving
 * neighbourhoods. The answer is recombined with them, and then the items of the last few together
 * are solved as a small problem (the idea of CHILS, by Grossmann, Langedal and Schulz). */
#ifndef RAIL_PACKING_HEURISTIC_ELITE_POOL_H
#define RAIL_PACKING_HEURISTIC_ELITE_POOL_H

#include "packing/heuristic/lns.h"

enum { CHILDREN_KEPT = 6, TWINS = 2 };

/* Starts zeroed. */
typedef struct {
    Word *kept[CHILDREN_KEPT], *all_kept;
    uint32_t children;
    Neighbourhoods solved[TWINS], jostled;

    /* The turns in a row in which each has added nothing. */
    uint32_t idle_polishing, idle_jostling, idle_breeding;
} Stock;

/* Uses the solver's budget. With `thorough` unset, a generation is one child without polish. */
bool breed(Solver *solver, Pool *pool, const Graph *graph, Stock *stock, Incumbent *incumbent,
           bool thorough);

#endif
