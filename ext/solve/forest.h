/* The trees of branch and cut on one graph.
 *
 * The first starts early, since its dive often ends in an optimum. Once the prices have stalled it
 * is planted again, from them and with probes; on a long graph the zones then take most turns. */
#ifndef RAIL_SOLVE_FOREST_H
#define RAIL_SOLVE_FOREST_H

#include "solve/prices.h"
#include "solve/tree.h"
#include "solve/zones.h"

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
bool forest_is_promising(const Forest *forest, const Prices *prices, const Answer *answer);

bool forest_run(Forest *forest, const Prices *prices, Answer *answer, uint64_t ticks,
                Solver *solver);
void forest_free(Forest *forest, Context *context);

#endif
