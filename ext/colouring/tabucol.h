/* Does with one colour fewer by tabu search (Hertz and de Werra): a vertex that clashes takes the
 * colour that leaves the fewest clashes, and may not go back for a while. It often finds what
 * backtracking misses, and proves nothing. O(n + clashing vertices x colours) for a step. */
#ifndef RAIL_COLOURING_TABUCOL_H
#define RAIL_COLOURING_TABUCOL_H

#include "graph/conflict_graph.h"

/* `colour` is by item, and uses the colours 0..count. True if it now uses only those below `count`,
 * and no rivals have one colour. Otherwise it is of no use. */
bool tabucol(const Graph *graph, uint32_t count, uint32_t *colour, uint64_t *random,
             Budget *budget);

#endif
