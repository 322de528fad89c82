/* Divides the groups of a relaxation into blocks, so that little of the price of its cuts is
 * shared between blocks. On a line these are spans of time, and in a network also areas.
 *
 * Each group starts as a block, and small blocks join the neighbour that they are most tied to. */
#ifndef RAIL_PACKING_DECOMPOSE_PARTITION_H
#define RAIL_PACKING_DECOMPOSE_PARTITION_H

#include "packing/lp/relaxation.h"

typedef struct {
    uint32_t count;
    uint32_t *of_group;
    uint32_t *of_cut; /* the block with the largest share in it, or NONE if it has no price */
} BlockPartition;

/* A block has at most `most_groups`. False also if the budget ends. */
bool partition_create(BlockPartition *partition, Pool *pool, const Relaxation *relaxation,
                      uint32_t most_groups, Budget *budget);

#endif
