/* Separation of zero-half cuts: finds odd cycles of cliques that a fractional choice overfills.
 *
 * A cycle cuts the choice off if its cliques are nearly full, and little of the choice is in an odd
 * number of them. The search walks from a full clique to one that cancels much of what
 * is odd so far, and hands walks that come close to zero_half_cut.h to be improved. The cycles
 * whose cuts have a price are improved again too. It is random, and misses many. */
#ifndef RAIL_PACKING_CUTS_ZERO_HALF_SEPARATION_H
#define RAIL_PACKING_CUTS_ZERO_HALF_SEPARATION_H

#include "packing/cuts/support.h"

/* Walks from about that part of the groups and of the cliques among the cuts, and appends a cut
 * for each cycle. */
bool zero_half_separation_run(CutPool *cuts, Pool *pool, Support *support, double part,
                              Budget *budget);

#endif
