/* The maximal cliques of any graph, one at a time.
 *
 * Bron and Kerbosch's search with the pivot of Tomita, Tanaka and Takahashi, on an explicit stack.
 * O(3^(n/3)) in all at worst, which is how many cliques there can be. */
#ifndef RAIL_GRAPH_CLIQUES_H
#define RAIL_GRAPH_CLIQUES_H

#include "base/bitset.h"

typedef struct {
    Pool *pool;
    const BitMatrix *graph; /* no vertex is its own neighbour */
    ARRAY(Word) stack;
    size_t depth;
    bool fresh; /* the top of the stack has not been looked at */
} CliqueSearch;

bool clique_search_start(CliqueSearch *search, Pool *pool, const BitMatrix *graph);

/* The next clique as a bitset, valid until the next call. NULL at the end, or on failure. */
const Word *clique_search_next(CliqueSearch *search);

#endif
