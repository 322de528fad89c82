/* Greedy colouring over cells: each group in turn takes the lowest colour in which one of its items
 * is free. Linear, since a cell remembers only its last 64 colours. */
#ifndef RAIL_COLOURING_FIRST_FIT_H
#define RAIL_COLOURING_FIRST_FIT_H

#include "colouring/colouring.h"

/* Makes the first colouring, in which the groups at the busiest cells go first. */
bool first_fit_start(Colouring *colouring, Pool *pool);

/* Colours the chosen items again, class by class in the order of `rank`, which is by colour. That
 * never adds a colour (Culberson's iterated greedy). */
bool first_fit_reorder(Colouring *colouring, const uint32_t *rank, Context *context);

#endif
