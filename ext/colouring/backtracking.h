/* Backtracking with forward checking, over a graph of bits. It takes next the group with the fewest
 * choices for the dead ends that it has been in (Brelaz; Boussemart et al.), and starts again ever
 * more rarely. Colours are alike, so only one unused colour is tried. Exponential at worst. */
#ifndef RAIL_COLOURING_BACKTRACKING_H
#define RAIL_COLOURING_BACKTRACKING_H

#include "colouring/colouring.h"

/* A subsolver, and exact given the budget. For the fewest colours it first looks for a clique, and
 * then asks for as few colours as the bound, and for one fewer than there are. */
void backtracking_run(void *state, Solver *solver, uint64_t ticks);
uint64_t backtracking_turn(const void *state, const Solver *solver, uint64_t ticks);

#endif
