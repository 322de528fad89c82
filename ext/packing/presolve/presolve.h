/* Presolve: reductions that keep an optimum, applied until none is left or the budget ends.
 *
 * - An item is dominated, and goes, if one that it excludes is as heavy and excludes no more.
 * - An item is simplicial if all that it excludes exclude each other. One of them or the item
 *   itself is in some optimum, so its weight goes into the objective's offset and is taken off each
 * of them. That also takes an item without rivals, and drops the lighter ones of its group.
 * - Twins have the same rivals, and so become one item with the weight of both.
 * - An item is folded if it excludes just two others, which are no heavier and do not exclude each
 *   other. Some optimum has the item, or both of the others. So its weight goes into the offset,
 *   and the two become one item, worth what they add to it. */
#ifndef RAIL_PACKING_PRESOLVE_PRESOLVE_H
#define RAIL_PACKING_PRESOLVE_PRESOLVE_H

#include "graph/conflict_graph.h"

typedef struct {
    Word *alive;
    int64_t *weight; /* what is left of it, by item; above 0 for those that are alive */
    int64_t offset;
    Indices gone;      /* the items that come back if they fit, in the order in which they went */
    uint32_t *partner; /* by item: the one folded into it, or NONE. NULL without a fold */
} Presolve;

/* Begins with every item that has weight. The caller may take more out of `alive`. */
bool presolve_create(Presolve *presolve, Pool *pool, const Graph *graph);

/* Whether an item that is alive is the only such in its group. */
static inline bool presolve_is_single(const Presolve *presolve, const Graph *graph, uint32_t item) {
    Run siblings = graph_siblings(graph, item);
    return bitset_first_in(presolve->alive, siblings.first, item) == NONE &&
           bitset_first_in(presolve->alive, item + 1, siblings.end) == NONE;
}

/* `chosen` follows along: it stays within `alive`, and with the offset loses nothing. */
bool presolve_run(Presolve *presolve, Pool *pool, const Graph *graph, Word *chosen, Budget *budget);

/* Degree-two folding changes the graph, so it comes after the other rules, and no item is in two
 * folds. One that has gone into its partner stays alive, without weight. `chosen` follows along. */
bool presolve_fold(Presolve *presolve, Pool *pool, const Graph *graph, Word *chosen,
                   uint32_t *count);

/* Turns a choice of items that are alive into one of the graph, heavier by the offset. */
void presolve_unfold(const Presolve *presolve, const Graph *graph, Word *chosen);

#endif
