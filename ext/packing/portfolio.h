/* The portfolio for one connected graph that presolve has left. In a long round the primal
 * heuristics and the exact searches run side by side, and meet at its end. */
#ifndef RAIL_PACKING_PORTFOLIO_H
#define RAIL_PACKING_PORTFOLIO_H

#include "packing/exact/branch_and_bound.h"
#include "packing/exact/frontier_dp.h"
#include "packing/heuristic/elite_pool.h"
#include "packing/restarts.h"
#include "search/portfolio.h"

typedef struct {
    const Graph *graph;
    Incumbent *incumbent;
    Portfolio turns;
    Technique latest;     /* that ran in the last round */
    uint32_t idle_rounds; /* in a row, without a better choice */
    bool heuristics_lead; /* in the last round */

    Pool heuristic_pool;
    ElitePool elite;
    Incumbent side_incumbent; /* of the heuristics, while they run beside the exact searches */

    Pool pool;
    BranchAndBound *branches;
    RootCutLoop root_lp;
    uint64_t root_lp_debt;
    uint32_t width;      /* of the last dynamic program, */
    uint64_t width_cost; /* its work, */
    bool width_helped;   /* and whether it closed any of the gap */
    FrontierReport borders;
    Restarts restarts;
} GraphPortfolio;

/* It must then stay where it is. `solve_nested` is for the solves among the elite pool. */
void graph_portfolio_init(GraphPortfolio *portfolio, const Graph *graph, Incumbent *incumbent,
                          Improve solve_nested);

/* Runs a round. If reduced-cost fixing then rules out many items, `useful` is the set of the
 * others, which lasts as long as the portfolio; otherwise NULL. */
bool graph_portfolio_round(GraphPortfolio *portfolio, Solver *solver, const Word **useful);

void graph_portfolio_free(GraphPortfolio *portfolio, Context *context);

#endif
