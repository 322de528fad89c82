/* The conflict graph of a packing, in which the many cells that say the same thing are one bit. */
#ifndef RAIL_PACKING_GRAPH_BUILD_H
#define RAIL_PACKING_GRAPH_BUILD_H

#include "graph/conflict_graph.h"
#include "packing/packing.h"

/* The graph shares the packing's items. False also if it would take more than `most_words`, or
 * more work than the budget has; the context then has no failure. */
bool graph_build(Graph *graph, Pool *pool, const Packing *packing, size_t most_words,
                 Budget *budget);

#endif
