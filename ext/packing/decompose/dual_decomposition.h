/* Dual decomposition: subgradient steps on a split of the weights, so that blocks agree.
 *
 * At the relaxation's prices a block can gain a little by a choice that would cost its neighbour
 * many trains. Breakout search looks for such choices, and the best that are known give the steps:
 * weight goes from the block that takes an item to the one that does not. An item's siblings share
 * its step as far as they share its rivals, since the next choice would else just shift a train.
 *
 * It proves nothing and need not, as every split gives a bound. */
#ifndef RAIL_PACKING_DECOMPOSE_DUAL_DECOMPOSITION_H
#define RAIL_PACKING_DECOMPOSE_DUAL_DECOMPOSITION_H

#include "packing/decompose/weight_split.h"

/* Whether the groups suit breakout search, and so many ticks leave enough for the blocks' trees. */
bool dual_decomposition_pays(const Items *items, const Solver *solver, int64_t ticks);

/* For blocks whose choices are the incumbent's, which it may improve. False also if the budget
 * ends. */
bool dual_decomposition_run(WeightSplit *split, Incumbent *incumbent, Solver *solver);

#endif
