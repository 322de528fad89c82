/* Degree-two folding. Take an item that excludes just two others, which are no heavier and do not
 * exclude each other. Some optimum has the item, or both of the others. So its weight goes into the
 * offset, and the two become one item, worth what they add to it.
 *
 * This changes the graph, so it comes after all other reductions, and no item is in two folds. */
#ifndef RAIL_PACKING_PRESOLVE_FOLDING_H
#define RAIL_PACKING_PRESOLVE_FOLDING_H

#include "packing/presolve/presolve.h"

/* An item that has gone into its partner stays alive, without weight. `chosen` follows along. */
bool fold_degree_two(Presolve *presolve, Pool *pool, const Graph *graph, Word *chosen,
                     uint32_t *count);

#endif
