/* Tabu search over pushes. It proves nothing.
 *
 * A step makes the best push, given some noise. What it ejects is tabu for a few steps, and keeps a
 * penalty that fades (as in the dynamic local search of Pullan and Hoos), which drives the search
 * from a region that it has seen. No setting suits every graph, so they are drawn anew every few
 * thousand steps. A step looks at all items. */
#ifndef RAIL_PACKING_HEURISTIC_TABU_SEARCH_H
#define RAIL_PACKING_HEURISTIC_TABU_SEARCH_H

#include "packing/incumbent.h"
#include "search/solver.h"

enum { MOST_TABU_ITEMS = 8192 };

/* Starts from `found`, and leaves there the best choice met. Stops early at its bound. */
bool tabu_search_run(Solver *solver, const Graph *graph, Incumbent *found);

#endif
