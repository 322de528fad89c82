/* Each item's weight, split among blocks of groups. These are the multipliers of the Lagrangian
 * decomposition: however the weights are split, no choice is worth more than the optima of the
 * blocks together.
 *
 * At first a block gets what an item pays for that block's cuts, and the block of its group the
 * rest. The blocks' bounds then start at that of the relaxation. */
#ifndef RAIL_PACKING_DECOMPOSE_WEIGHT_SPLIT_H
#define RAIL_PACKING_DECOMPOSE_WEIGHT_SPLIT_H

#include "packing/decompose/partition.h"

typedef struct {
    Indices items;   /* rising: those of its groups, their rivals, and those in its cuts */
    int64_t *weight; /* beside the items, times 2^shift */
    Word *chosen;    /* likewise: the best choice that is known */
} BlockWeights;

typedef struct {
    const Relaxation *whole;
    unsigned shift;
    BlockPartition partition;
    Lists cuts_of; /* by block */
    BlockWeights *blocks;
    bool has_moved; /* from where the prices put it */
} WeightSplit;

/* Into blocks of at most `most_groups`. False also if the budget ends. */
bool weight_split_create(WeightSplit *split, Pool *pool, const Relaxation *whole,
                         const Word *chosen, uint32_t most_groups, Budget *budget);

/* Of a cut of the relaxation, times 2^shift. */
int64_t weight_split_price(const WeightSplit *split, uint32_t cut);

/* The block of an item's group. */
static inline uint32_t weight_split_owner(const WeightSplit *split, uint32_t item) {
    return split->partition.of_group[split->whole->graph->items.group[item]];
}

#endif
