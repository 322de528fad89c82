/* Large neighbourhood search: frees some groups that are in each other's way, keeps the rest of the
 * choice, and solves what is free as a problem of its own. It proves nothing. */
#ifndef RAIL_SOLVE_NEIGHBOURHOOD_H
#define RAIL_SOLVE_NEIGHBOURHOOD_H

#include "solve/graph.h"
#include "solve/solve.h"

/* Improves the answer among the items in `alive`, none of which a chosen item outside it excludes.
 * True if that was solved to the end; a failure is left in the context. */
bool solve_within(Solver *solver, const Graph *graph, const Word *alive, Answer *answer,
                  uint64_t ticks);

/* `size` is how many groups to free; it follows what can be solved in `ticks_each`. */
bool neighbourhood_search(Solver *solver, const Graph *graph, Answer *answer, double *size,
                          uint64_t ticks_each);

#endif
