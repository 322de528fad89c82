/* A bound from zones that are searched one by one (Lagrangian decomposition).
 *
 * What branching takes off the bound of each zone adds up, where in one tree the nodes would
 * multiply. */
#ifndef RAIL_PACKING_DECOMPOSE_LAGRANGIAN_H
#define RAIL_PACKING_DECOMPOSE_LAGRANGIAN_H

#include "packing/lp/relaxation.h"
#include "packing/solve.h"

typedef struct Zones Zones;

/* As split_create(). NULL also if the budget ends. */
Zones *zones_create(Pool *pool, const Relaxation *relaxation, const Incumbent *incumbent,
                    uint32_t most_groups, size_t most_bytes, Budget *budget);

/* Searches on for about `ticks`, and tightens the answer's bound. */
bool zones_run(Zones *zones, Incumbent *incumbent, uint64_t ticks, Solver *solver);

/* Times 2^shift of the relaxation's tariff. */
int64_t zones_bound(const Zones *zones);

/* Whether solving them to the end would close less than an eighth of the answer's gap. */
bool zones_are_spent(const Zones *zones, const Incumbent *incumbent);

/* Needed even if the pool is cleared, since each zone has its own. Takes NULL too. */
void zones_free(Zones *zones, Pool *pool);

#endif
