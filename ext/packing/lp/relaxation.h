/* The linear relaxation, whose dual gives the prices that prove a bound.
 *
 * It has too many cliques to write down, and most items play no part in it. So it is solved on a
 * working set, by turns: separate violated cuts; iterate a little, drop what has lain
 * idle, and price in the items with a good reduced cost. Its items need not be in the order of
 * their weights. */
#ifndef RAIL_PACKING_LP_RELAXATION_H
#define RAIL_PACKING_LP_RELAXATION_H

#include "packing/lp/dual_bound.h"
#include "search/solver.h"

typedef struct {
    Pool *pool;
    const Graph *graph;
    Domain domain;
    DualBound dual; /* of the latest round */

    CutPool cuts, spare;
    double *group_price;

    Word *working;      /* within the domain */
    double *share;      /* by item: how much of it the relaxation chooses */
    uint8_t *item_idle; /* rounds without a share */
    double primal_weight;
} Relaxation;

/* Starts with the first item of every group. */
bool relaxation_create(Relaxation *relaxation, Pool *pool, const Graph *graph);

/* The percent of all starts to try for cliques, and for cycles. */
typedef struct {
    uint32_t cliques, cycles;
} SeparationRates;

bool relaxation_cut(Relaxation *relaxation, SeparationRates rates, Solver *solver);
bool relaxation_solve(Relaxation *relaxation, uint32_t iterations, Budget *budget);

/* To be called when the domain has shrunk. */
void relaxation_narrow(Relaxation *relaxation);

#endif
