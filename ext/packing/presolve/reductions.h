/* Reductions that keep an optimum, applied until none is left or the budget ends.
 *
 * - An item is dominated, and goes, if one that it excludes is as heavy and excludes no more.
 * - An item is simplicial if all that it excludes exclude each other. One of them or the item
 *   itself is in some optimum, so its weight is banked and taken off each of them. That also takes
 *   an item without rivals, and drops the lighter ones of its group.
 * - Twins have the same rivals, and so become one item with the weight of both. */
#ifndef RAIL_PACKING_PRESOLVE_REDUCTIONS_H
#define RAIL_PACKING_PRESOLVE_REDUCTIONS_H

#include "graph/conflict_graph.h"

typedef struct {
    Word *alive;
    int64_t *weight; /* what is left of it, by item; above 0 for those that are alive */
    int64_t banked;
    Indices gone;      /* the items that come back if they fit, in the order in which they went */
    uint32_t *partner; /* see fold.h; NULL without a fold */
} Reduction;

/* Begins with every item that has weight. The caller may take more out of `alive`. */
bool reduction_create(Reduction *reduction, Pool *pool, const Graph *graph);

/* Whether an item that is alive is the only such in its group. */
static inline bool reduction_is_single(const Reduction *reduction, const Graph *graph,
                                       uint32_t item) {
    Run siblings = graph_siblings(graph, item);
    return bitset_first_in(reduction->alive, siblings.first, item) == NONE &&
           bitset_first_in(reduction->alive, item + 1, siblings.end) == NONE;
}

/* `chosen` follows along: it stays within `alive`, and with the banked weight loses nothing. */
bool reduction_run(Reduction *reduction, Pool *pool, const Graph *graph, Word *chosen,
                   Budget *budget);

/* Turns a choice of items that are alive into one of the graph, heavier by the banked weight. */
void reduction_unfold(const Reduction *reduction, const Graph *graph, Word *chosen);

#endif
