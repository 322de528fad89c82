/* The linear program that covers every row once with the least total amount of columns, where each
 * column is a set of rows and the caller brings them one by one: the revised simplex method with a
 * dense inverse, O(rows^2) for each pivot. It works in floating point, so it proves nothing. */
#ifndef RAIL_GRAPH_COVERING_H
#define RAIL_GRAPH_COVERING_H

#include "base/lists.h"
#include "search/budget.h"

typedef struct {
    uint32_t count;   /* of rows, and of slots in the basis */
    uint32_t *column; /* by slot: the caller's number for it, or NONE for a row's surplus */
    double *amount;   /* by slot */
    double *price;    /* by row */
    double *inverse, *direction;
} Covering;

/* Begins with the columns 0..count-1, each of which covers the row of its number. */
bool covering_create(Covering *covering, Pool *pool, uint32_t count);

/* Never below the optimum by more than rounding, and at the optimum above it by less than this. */
#define COVERING_SLACK 1e-4
double covering_value(const Covering *covering);

/* Whether a column would lower the value. */
bool covering_gains(const Covering *covering, List rows);

/* Takes in a column that gains, and pivots on until no price is below 0. False if the budget ends
 * or no pivot is safe; the amounts still cover the rows then. */
bool covering_add(Covering *covering, List rows, uint32_t column, Budget *budget);

#endif
