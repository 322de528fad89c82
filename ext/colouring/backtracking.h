/* Gives each group of a graph one of its items and a colour, so that no rivals have one colour.
 *
 * This is backtracking with forward checking. It takes next the group with the fewest choices for
 * the dead ends that it has been in (Brelaz; Boussemart et al.), and starts again ever more rarely.
 * Colours are alike, so only one unused colour is tried. Exponential at worst. */
#ifndef RAIL_COLOURING_BACKTRACKING_H
#define RAIL_COLOURING_BACKTRACKING_H

#include "graph/conflict_graph.h"
#include "search/verdict.h"

/* For at least one group and one colour. `item` and `colour` are by group, and written for yes. */
Verdict colouring_find(const Graph *graph, uint32_t colour_count, Budget *budget, uint32_t *item,
                       uint32_t *colour);

#endif
