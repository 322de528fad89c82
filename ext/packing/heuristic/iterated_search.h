/* Iterated local search, for sparse graphs. It proves nothing.
 *
 * A kick forces a few neighbouring items in or out. The descent looks only at the items whose
 * surroundings have changed: it takes one that outweighs those in its way, or exchanges the items
 * along an alternating path (after Andrade, Resende and Werneck, and Dong and others). If the
 * choice ends up lighter, all that is taken back. A kick costs the same however large the graph. */
#ifndef RAIL_PACKING_HEURISTIC_ITERATED_SEARCH_H
#define RAIL_PACKING_HEURISTIC_ITERATED_SEARCH_H

#include "packing/incumbent.h"
#include "search/solver.h"

/* Whether items exclude few enough others for paths to be worth following. O(words of rivals). */
bool iterated_search_suits(const Graph *graph);

/* Improves the incumbent until the budget ends. */
bool iterated_search_run(Solver *solver, const Graph *graph, Incumbent *incumbent);

#endif
