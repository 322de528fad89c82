/* The searches that prove bounds on one graph, taking turns. One that is getting nowhere has a
 * shorter turn. */
#ifndef RAIL_PACKING_EXACT_PORTFOLIO_H
#define RAIL_PACKING_EXACT_PORTFOLIO_H

#include "packing/exact/branch_and_bound.h"
#include "packing/lp/root_cut_loop.h"
#include "packing/restarts.h"

enum {
    TINY_GRAPH = 64,  /* items; branch and bound goes first, with a long turn */
    SMALL_GRAPH = 256 /* it keeps a full turn */
};

/* Starts zeroed but for its graph. */
typedef struct {
    const Graph *graph;
    Pool pool;
    uint32_t round;
    Technique latest; /* TECHNIQUE_GREEDY if none ran in the last round */

    BranchAndBound *branches;
    RootCutLoop root_lp;
    uint64_t root_lp_debt;
    uint32_t width;      /* of the last dynamic program, */
    uint64_t width_cost; /* its work, */
    bool width_helped;   /* and whether it closed any of the gap */
    Restarts restarts;
} ExactPortfolio;

/* About how many times `ticks` its next round will take. */
uint64_t exact_portfolio_claim(const ExactPortfolio *exact, const Solver *solver,
                               const Incumbent *incumbent);

bool exact_portfolio_round(ExactPortfolio *exact, Solver *solver, Incumbent *incumbent,
                           uint64_t ticks);
void exact_portfolio_free(ExactPortfolio *exact, Context *context);

#endif
