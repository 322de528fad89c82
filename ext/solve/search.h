/* The searches on one connected graph that no reduction applies to. None can be told in advance to
 * be the best, so they take turns, each round with twice the work of the one before, and one that
 * is getting nowhere has a shorter turn. */
#ifndef RAIL_SOLVE_SEARCH_H
#define RAIL_SOLVE_SEARCH_H

#include "solve/branch.h"
#include "solve/breed.h"
#include "solve/prices.h"
#include "solve/tree.h"

/* Starts zeroed but for the first four. */
typedef struct {
    Solver *solver;
    const Graph *graph;
    Answer *answer;
    Pool pool;
    uint32_t round;
    Technique latest;

    Stock stock;
    BranchSearch *branches;
    Prices prices;
    uint64_t pricing_debt;
    Tree *tree;
    uint32_t tree_turns;
    uint32_t width;      /* of the last dynamic program, */
    uint64_t width_cost; /* its work, */
    bool width_helped;   /* and whether it closed any of the gap */
} Search;

/* Runs a round. If that shows that many items cannot improve the answer, `useful` is the set of the
 * others, in the search's pool; otherwise NULL. */
bool search_round(Search *search, const Word **useful);

#endif
