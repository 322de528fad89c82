/* The trees of branch and cut on one graph.
 *
 * The first starts early, since its dive often ends in an optimum. Once the prices have stalled it
 * is planted again, from them and with probes; on a long graph the zones then take most turns. */
#ifndef RAIL_PACKING_EXACT_RESTARTS_H
#define RAIL_PACKING_EXACT_RESTARTS_H

#include "packing/decompose/lagrangian.h"
#include "packing/exact/branch_and_cut.h"
#include "packing/lp/root_cut_loop.h"

/* Starts zeroed. */
typedef struct {
    Pool pool; /* of the tree */
    Tree *tree;
    int64_t root_bound; /* of the tree, times 2^shift */
    uint32_t turns;
    bool is_mature;

    Pool zones_pool;
    Zones *zones;
    uint32_t zone_size;
} Forest;

/* Whether the graph is one for zones, with too many groups for a dive to get far. */
bool forest_is_long(const Items *items);

/* Whether it deserves long turns. */
bool forest_is_promising(const Forest *forest, const Prices *prices, const Incumbent *incumbent);

bool forest_run(Forest *forest, const Prices *prices, Incumbent *incumbent, uint64_t ticks,
                Solver *solver);
void forest_free(Forest *forest, Context *context);

#endif
