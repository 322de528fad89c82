/* Makes a problem of each zone of a relaxation.
 *
 * Each item's weight is split: a zone gets what the item pays for that zone's quotas, and the zone
 * of its group the rest. However the weights are split, no choice is worth more than the optima of
 * the zones together. Split this way, their bounds start at that of the relaxation. */
#ifndef RAIL_PACKING_DECOMPOSE_WEIGHT_SPLIT_H
#define RAIL_PACKING_DECOMPOSE_WEIGHT_SPLIT_H

#include "packing/exact/branch_and_cut.h"

typedef struct {
    Pool pool;
    Graph graph;
    Incumbent incumbent;
    Tree *tree; /* NULL if it has no items */
} Zone;

typedef struct {
    unsigned shift; /* the zones' weights are times 2^shift */
    uint32_t count;
    Zone *zones;
} Split;

/* Zones of at most `most_groups`, whose trees take about `most_bytes` together. False also if the
 * budget ends. Either way the caller clears the pool of each zone that is counted. */
bool split_create(Split *split, Pool *pool, const Relaxation *relaxation,
                  const Incumbent *incumbent, uint32_t most_groups, size_t most_bytes,
                  Budget *budget);

#endif
