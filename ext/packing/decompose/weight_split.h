/* Makes a problem of each block of a relaxation.
 *
 * Each item's weight is split: a block gets what the item pays for that block's cuts, and the block
 * of its group the rest. However the weights are split, no choice is worth more than the optima of
 * the blocks together. Split this way, their bounds start at that of the relaxation. */
#ifndef RAIL_PACKING_DECOMPOSE_WEIGHT_SPLIT_H
#define RAIL_PACKING_DECOMPOSE_WEIGHT_SPLIT_H

#include "packing/exact/branch_and_cut.h"

typedef struct {
    Pool pool;
    Graph graph;
    Incumbent incumbent;
    BranchAndCut *tree; /* NULL if it has no items */
} LagrangianBlock;

typedef struct {
    unsigned shift; /* the blocks' weights are times 2^shift */
    uint32_t count;
    LagrangianBlock *blocks;
} WeightSplit;

/* Blocks of at most `most_groups`, whose trees take about `most_bytes` together. False also if the
 * budget ends. Either way the caller clears the pool of each block that is counted. */
bool weight_split_create(WeightSplit *split, Pool *pool, const Relaxation *relaxation,
                         const Incumbent *incumbent, uint32_t most_groups, size_t most_bytes,
                         Budget *budget);

#endif
