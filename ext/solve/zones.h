/* A bound from zones that are searched one by one (Lagrangian decomposition).
 *
 * Each item's weight is split: a zone gets what the item pays for that zone's quotas, and the zone
 * of its group the rest. However the weights are split, no choice is worth more than the optima of
 * the zones together. Split this way, the zones start at the bound of the relaxation, and what
 * branching takes off each of them adds up, where in one tree the nodes would multiply. */
#ifndef RAIL_SOLVE_ZONES_H
#define RAIL_SOLVE_ZONES_H

#include "solve/relaxation.h"
#include "solve/solve.h"

typedef struct Zones Zones;

/* Zones of at most `most_groups`, whose trees take about `most_bytes` together. NULL also if the
 * budget ends. */
Zones *zones_create(Pool *pool, const Relaxation *relaxation, const Answer *answer,
                    uint32_t most_groups, size_t most_bytes, Budget *budget);

/* Searches on for about `ticks`, and tightens the answer's bound. */
bool zones_run(Zones *zones, Answer *answer, uint64_t ticks, Solver *solver);

/* Times 2^shift of the relaxation's tariff. */
int64_t zones_bound(const Zones *zones);

/* Whether solving them to the end would close less than an eighth of the answer's gap. */
bool zones_are_spent(const Zones *zones, const Answer *answer);

/* Its memory is its own, and not that of the pool. Takes NULL too. */
void zones_free(Zones *zones, Pool *pool);

#endif
