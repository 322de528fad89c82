/* The conflicts of a packing as lists of items, of which at most one can be chosen: the two models
 * that Caimi et al. compare. Both append to `rows`, with the items of each in rising order. */
#ifndef RAIL_SELECT_EXPORT_FORMULATION_H
#define RAIL_SELECT_EXPORT_FORMULATION_H

#include "base/lists.h"
#include "packing/packing.h"

/* The users of each cell, unless they are of one group or all in another cell, of which the largest
 * and then the first is kept. About O(log r) for each user of each cell, with r runs to an item. */
bool formulation_add_cliques(Lists *rows, Pool *pool, Packing *packing, Pool *scratch);

/* Each two items of different groups that share a cell, once. */
bool formulation_add_pairs(Lists *rows, Pool *pool, Packing *packing, Pool *scratch);

#endif
