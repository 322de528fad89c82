/* The search on one connected graph that no reduction applies to. No technique can be told in
 * advance to be the best, so they take turns, in rounds that grow. In a long round of the whole
 * search, that for better choices and that for a proof run side by side, and meet at its end. */
#ifndef RAIL_PACKING_PORTFOLIO_H
#define RAIL_PACKING_PORTFOLIO_H

#include "packing/exact_portfolio.h"
#include "packing/heuristic/elite_pool.h"

typedef struct {
    const Graph *graph;
    Incumbent *incumbent;
    Pool pool;
    uint32_t round;
    uint32_t idle_rounds; /* in a row, without a better choice */
    bool choices_lead;    /* better choices closed most of what the last round closed of the gap */
    uint64_t ticks;       /* the length of a plain turn in the last round */
    Technique latest;

    ElitePool elite;
    Incumbent heuristic_incumbent; /* the incumbent, as the search for better choices has it */
    ExactPortfolio exact;
} GraphPortfolio;

static inline GraphPortfolio graph_portfolio_create(const Graph *graph, Incumbent *incumbent,
                                                    Improve solve) {
    return (GraphPortfolio){graph, incumbent, .elite.solve = solve, .exact.graph = graph};
}

/* Runs a round. If that shows that many items cannot improve the incumbent, `useful` is the set of
 * the others, which lasts as long as the search; otherwise NULL. */
bool graph_portfolio_round(GraphPortfolio *portfolio, Solver *solver, const Word **useful);

void graph_portfolio_free(GraphPortfolio *portfolio, Context *context);

#endif
