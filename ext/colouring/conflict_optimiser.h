/* A local search for fewer colours. A waiting group takes the item and colour where it pushes out
 * the least, and those it pushes out wait in turn. A group counts for more each time that happens
 * to it (the conflict optimiser of Crombez, da Fonseca, Gerard and Gonzalez-Lorenzo). It proves
 * nothing. Its memory is linear. */
#ifndef RAIL_COLOURING_CONFLICT_OPTIMISER_H
#define RAIL_COLOURING_CONFLICT_OPTIMISER_H

#include "colouring/colouring.h"

/* A subsolver. */
void conflict_optimiser_run(void *state, Solver *solver, uint64_t ticks);

#endif
