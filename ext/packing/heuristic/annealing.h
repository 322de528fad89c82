/* Simulated annealing over pushes, for graphs of any size. It proves nothing.
 *
 * It sweeps the items, 64 at a time, and pushes each whose gain beats logistic noise: Glauber's
 * rule, since under that of Metropolis a sweep drags all free swaps along in one direction. On a
 * large graph some region is always past its best, so the choice is crossed with the best so far
 * as it cools. */
#ifndef RAIL_PACKING_HEURISTIC_ANNEALING_H
#define RAIL_PACKING_HEURISTIC_ANNEALING_H

#include "packing/incumbent.h"
#include "search/solver.h"

/* Cools once, over the whole budget, from a choice, and leaves in `found` the best that it put
 * together. Stops early at its bound. `settings` is a seed for its temperatures and its bias. */
bool annealing_run(Solver *solver, const Graph *graph, const Word *start, Incumbent *found,
                   uint64_t settings);

#endif
