/* Finds odd cycles of rows that a fractional choice overfills ({0, 1/2}-cuts, after Caprara and
 * Fischetti).
 *
 * Take rows whose capacities add up to an odd number c. An item in two of them uses two of those c
 * places, so at most (c - 1) / 2 such items can be chosen. That cuts the fractional choice off if
 * the rows are nearly full, and little of it is in an odd number of them. The search walks from
 * each row to one that cancels much of what is odd so far. It is random, and misses many. */
#ifndef RAIL_SOLVE_CYCLES_H
#define RAIL_SOLVE_CYCLES_H

#include "solve/lp.h"
#include "solve/packing.h"
#include "solve/quotas.h"

/* The program's rows are the quotas, and then the groups. Appends a quota for each cycle. */
bool cycles_find(Quotas *quotas, Pool *pool, const Items *items, const Lp *lp, uint64_t *random,
                 Budget *budget);

#endif
