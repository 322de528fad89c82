/* Some groups that are in each other's way, to be chosen again while the rest of a choice stays. */
#ifndef RAIL_PACKING_HEURISTIC_LNS_REGION_H
#define RAIL_PACKING_HEURISTIC_LNS_REGION_H

#include "graph/conflict_graph.h"

typedef struct {
    const Graph *graph;
    Word *kept, *alive; /* the chosen items of the other groups, and the items that fit them */
    Word *is_free;      /* by group */
    uint32_t *free_groups, free_count;
    uint64_t work;
} Region;

bool region_create(Region *region, Pool *pool, const Graph *graph);

/* Frees up to `size` groups around the one given. */
void region_choose(Region *region, const Word *chosen, uint32_t centre, uint32_t size,
                   uint64_t *random);

/* Sets `alive`, once the groups are chosen. */
void region_find_alive(Region *region);

#endif
