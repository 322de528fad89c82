/* Iterated local search by swaps, for graphs whose groups are single items. It proves nothing.
 *
 * A step takes a free item, or else swaps one in for its only blocker; now and then it swaps one in
 * for two, to get away. It always takes the item that has been out the longest, and so wanders over
 * plateaus far faster than annealing does. It is blind to weights. O(n / 64) and the candidates for
 * a step. */
#ifndef RAIL_PACKING_HEURISTIC_SWAP_SEARCH_H
#define RAIL_PACKING_HEURISTIC_SWAP_SEARCH_H

#include "packing/incumbent.h"

/* Whether the graph is one for it: single items, and few enough to look at all in each step. */
bool swap_search_applies(const Graph *graph);

/* Starts from nothing, and leaves in `found` the best choice met. Stops early at its bound. */
bool swap_search_run(const Graph *graph, Incumbent *found, Budget *budget, uint64_t *random);

#endif
