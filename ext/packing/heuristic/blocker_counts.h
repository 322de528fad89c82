/* A choice that changes one item at a time, and how many chosen rivals block each item. */
#ifndef RAIL_PACKING_HEURISTIC_BLOCKER_COUNTS_H
#define RAIL_PACKING_HEURISTIC_BLOCKER_COUNTS_H

#include "graph/conflict_graph.h"

typedef struct {
    const Graph *graph;
    Word *chosen;
    uint32_t *chosen_in; /* by group, or NONE */
    int64_t value;
    Word *gainful;         /* the items that are heavier than their group's choice */
    uint32_t *first_equal; /* by item, the first of its group that is no heavier */
    Word *slices;          /* for each word of items, `depth` words: the bits of their counts */
    Word *crowded;         /* blocked four times or more; the higher slices, joined */
    uint32_t depth;
    uint64_t work;
} BlockerCounts;

bool blocker_counts_create(BlockerCounts *counts, Pool *pool, const Graph *graph);

/* Makes an item, or NONE, the choice of its group. */
void blocker_counts_set(BlockerCounts *counts, uint32_t group, uint32_t item);

/* The items of one word that at most `blockers`, which is 0, 1 or 2, chosen rivals block. */
static inline Word blocker_counts_at_most(const BlockerCounts *counts, uint32_t word,
                                          int blockers) {
    const Word *slice = counts->slices + (size_t)word * counts->depth;
    Word more = blockers == 0   ? slice[0] | slice[1]
                : blockers == 1 ? slice[1]
                                : slice[0] & slice[1];
    return ~(more | counts->crowded[word]);
}

#endif
