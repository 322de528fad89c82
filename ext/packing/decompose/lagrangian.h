/* Lagrangian decomposition: a bound from blocks of groups that are searched one by one.
 *
 * What branching takes off the bound of each block adds up, where in one tree the nodes would
 * multiply. The blocks share the weights of the items at their borders: see weight_split.h. */
#ifndef RAIL_PACKING_DECOMPOSE_LAGRANGIAN_H
#define RAIL_PACKING_DECOMPOSE_LAGRANGIAN_H

#include "packing/lp/relaxation.h"
#include "search/solver.h"

typedef struct Lagrangian Lagrangian;

/* Blocks of at most `most_groups`, whose trees take about `most_bytes` together. With enough
 * `ticks_ahead` it begins by dual decomposition. NULL also if the budget ends. */
Lagrangian *lagrangian_create(const Relaxation *relaxation, Incumbent *incumbent,
                              uint32_t most_groups, size_t most_bytes, int64_t ticks_ahead,
                              Solver *solver);

/* Searches on for about `ticks`, and tightens the incumbent's bound. */
bool lagrangian_run(Lagrangian *lagrangian, Incumbent *incumbent, uint64_t ticks, Solver *solver);

/* Times 2^shift of the relaxation's dual bound. */
int64_t lagrangian_bound(const Lagrangian *lagrangian);

/* Whether solving them to the end would close less than an eighth of the incumbent's gap. */
bool lagrangian_is_spent(const Lagrangian *lagrangian, const Incumbent *incumbent);

/* Takes NULL too. */
void lagrangian_free(Lagrangian *lagrangian, Context *context);

#endif
