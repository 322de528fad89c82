/* Optimal crossover: the best choice that can be put together from the items of two.
 *
 * Only an item of one can exclude an item of the other, so this is a heaviest independent set in a
 * bipartite graph, which a minimum cut gives. Should that take more than some hundred steps for
 * each pair that clashes, the heavier of the two is taken. */
#ifndef RAIL_PACKING_HEURISTIC_CROSSOVER_H
#define RAIL_PACKING_HEURISTIC_CROSSOVER_H

#include "packing/incumbent.h"

/* On a tie it takes the items of `other`, so that a search moves on. It counts its work, but goes
 * on when the budget ends. */
bool crossover(const Graph *graph, Incumbent *incumbent, const Word *other, Budget *budget);

#endif
