/* What the dynamic program needs at the border between the groups that are decided and those that
 * are not: which items the decided ones can block, and how much a set of blocked items takes off
 * the bound of the rest. */
#ifndef RAIL_PACKING_EXACT_FRONTIER_BOUND_H
#define RAIL_PACKING_EXACT_FRONTIER_BOUND_H

#include "base/sort.h"
#include "packing/lp/dual_bound.h"

/* Some bits of one word of a state. */
typedef struct {
    Word bits;
    uint32_t slot;
    uint32_t mask_count; /* in the first mask of a clique: how many it has, */
    int64_t amount;      /* and its price. In the mask of an item, its loss */
} Mask;

typedef struct {
    Pool *pool;
    const Graph *graph;
    const DualBound *dual;
    Keyed *
        ranking; /* the items of each group by loss: the group's best reduced cost less their own */
    Keyed *by_last;       /* the cliques by their last item */
    uint32_t next_clique; /* in by_last: the first with an item that is not decided */
    uint32_t group;       /* the first that is not decided */
    int64_t rest;         /* the bound of the undecided groups if nothing is blocked */

    /* A state has a word for each word of items with one that can be blocked. */
    Word *blockable;
    Indices words, earlier_words;
    uint32_t *slot_of; /* by word of items, or NONE */
    RowDraft draft;

    ARRAY(Mask) clique_masks, item_masks;
    Indices group_ends; /* in item_masks */
    uint64_t work;
} FrontierBound;

/* Starts with no group decided. */
bool frontier_bound_create(FrontierBound *frontier, Pool *pool, const Graph *graph,
                           const DualBound *dual);

/* Moves the border past one more group. */
bool frontier_bound_advance(FrontierBound *frontier);

/* How far below `rest` the bound is with these items blocked. May stop once it is past `enough`. */
int64_t frontier_bound_loss(FrontierBound *frontier, const Word *state, int64_t enough);

#endif
