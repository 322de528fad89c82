/* The conflicts of a packing as lists of items, of which at most one can be chosen: the two models
 * that Caimi et al. compare. Both append to `rows`, with the items of each in rising order. */
#ifndef RAIL_SCHEDULE_CONSTRAINTS_H
#define RAIL_SCHEDULE_CONSTRAINTS_H

#include "base/lists.h"
#include "solve/packing.h"

/* The users of each cell, unless they are of one group or all in another cell, of which the largest
 * and then the first is kept. About O(log r) for each user of each cell, with r runs to an item. */
bool constraints_add_cliques(Lists *rows, Pool *pool, Packing *packing, Pool *scratch);

/* Each two items of different groups that share a cell, once. */
bool constraints_add_pairs(Lists *rows, Pool *pool, Packing *packing, Pool *scratch);

#endif
