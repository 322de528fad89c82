/* Approximates the linear program: maximise gain . x, with x >= 0 and no row's sum above its
 * capacity.
 *
 * PDHG, the primal-dual hybrid gradient method, with diagonal steps (Pock and Chambolle), reflected
 * and anchored at its start (Halpern's iteration, after Lu and Yang). A call is one restart, which
 * works out the change from its start in single precision. O(entries) for an iteration. Its result
 * guides a search and proves nothing: see dual_bound.h. */
#ifndef RAIL_PACKING_LP_PDHG_H
#define RAIL_PACKING_LP_PDHG_H

#include "base/lists.h"
#include "search/budget.h"

typedef struct {
    Lists rows; /* of columns; every column is in one, and may be in it repeatedly */
    uint32_t column_count;
    double *gain;
    double *least_y;      /* by row: 0, or far below for a row that must be full */
    uint32_t *capacity;   /* by row */
    double *x, *y;        /* by column and by row: where to start, and the result */
    double primal_weight; /* how far y moves for a step of x; adapted by each call */
} Lp;

bool pdhg_iterate(Lp *lp, Pool *scratch, uint32_t iterations, Budget *budget);

#endif
