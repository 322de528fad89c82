/* Finds odd cycles of cliques that a fractional choice overfills: see ring.h.
 *
 * A cycle cuts the choice off if its cliques are nearly full, and little of the choice is in an odd
 * number of them. The search walks from a full clique to one that cancels much of what
 * is odd so far, and hands walks that come close to a ring. The cycles that have a price go
 * to the ring again too. It is random, and misses many. */
#ifndef RAIL_PACKING_CUTS_ZERO_HALF_SEPARATION_H
#define RAIL_PACKING_CUTS_ZERO_HALF_SEPARATION_H

#include "packing/cuts/support.h"

/* Walks from about that part of the groups and of the cliques among the quotas, and appends a quota
 * for each cycle. */
bool cycles_find(Quotas *quotas, Pool *pool, Support *support, double part, Budget *budget);

#endif
