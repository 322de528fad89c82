/* Groups of a graph of which any two are rivals, whichever items they take. Each needs a colour of
 * its own, so their number is a lower bound. A greedy search: it may miss the largest. */
#ifndef RAIL_COLOURING_CLIQUE_BOUND_H
#define RAIL_COLOURING_CLIQUE_BOUND_H

#include "graph/conflict_graph.h"

/* Starts from random groups, about once from each, until it has `enough` or the budget ends.
 * Returns the most that it found, or 0. */
uint32_t clique_bound(const Graph *graph, uint32_t enough, Budget *budget, uint64_t *random);

#endif
