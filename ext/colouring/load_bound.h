/* Lower bounds from the load on cells, each of which serves one group for each colour. */
#ifndef RAIL_COLOURING_LOAD_BOUND_H
#define RAIL_COLOURING_LOAD_BOUND_H

#include "colouring/colouring.h"

/* The most groups that cannot avoid one cell. Linear. */
bool load_bound_of_one_cell(const Colouring *colouring, Context *context);

/* A subsolver, for a few linear passes in the first rounds. With a price on each cell, a colour
 * collects each price at most once, and a group pays at least for its cheapest item. The prices are
 * found by multiplicative weights, and the bound is taken in integers. */
void load_bound_run(void *state, Solver *solver, uint64_t ticks);
uint64_t load_bound_turn(const void *state, const Solver *solver, uint64_t ticks);

#endif
