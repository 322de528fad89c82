/* A neighbourhood for LNS: some groups that are in each other's way, to be chosen again while the
 * rest of a choice stays. */
#ifndef RAIL_PACKING_HEURISTIC_NEIGHBOURHOOD_H
#define RAIL_PACKING_HEURISTIC_NEIGHBOURHOOD_H

#include "graph/conflict_graph.h"

typedef struct {
    const Graph *graph;
    Word *kept, *alive; /* the chosen items of the other groups, and the items that fit them */
    Word *is_free;      /* by group */
    uint32_t *free_groups, free_count;
    uint64_t work;
} Neighbourhood;

bool neighbourhood_create(Neighbourhood *neighbourhood, Pool *pool, const Graph *graph);

/* Frees up to `size` groups around the one given. */
void neighbourhood_choose(Neighbourhood *neighbourhood, const Word *chosen, uint32_t centre,
                          uint32_t size, uint64_t *random);

/* Sets `alive`, once the groups are chosen. */
void neighbourhood_find_alive(Neighbourhood *neighbourhood);

#endif
