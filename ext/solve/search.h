/* The searches on one connected graph that no reduction applies to. They take turns, each round
 * with twice the work of the one before, because none can be told in advance to be the best. */
#ifndef RAIL_SOLVE_SEARCH_H
#define RAIL_SOLVE_SEARCH_H

#include "solve/branch.h"
#include "solve/prices.h"
#include "solve/solve.h"

/* Starts zeroed but for the first four. */
typedef struct {
    Solver *solver;
    const Graph *graph;
    Answer *answer;
    Pool pool;
    uint32_t round;
    Technique latest;
    Prices prices;
    BranchSearch *branches;
    uint32_t width;
    uint64_t width_cost; /* of the last dynamic program */
    uint64_t pricing_debt, dynamic_credit;
} Search;

/* Runs a round. If that shows that many items cannot improve the answer, it ends early, and
 * `useful` is the set of the others, in the search's pool; otherwise NULL. */
bool search_round(Search *search, const Word **useful);

#endif
