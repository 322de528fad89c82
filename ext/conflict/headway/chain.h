/* The heaviest set of a line's departures that keep their headways, under the triangle inequality.
 *
 * "Departs earlier and is not too close" is then an order (Lukac, Lemma 2.3), so it is enough that
 * each keeps its headway to the one before: a heaviest chain, found by dynamic programming. What a
 * departure may follow is, for each type, all of that type up to some time, and that time only
 * rises. O(n t) for n departures of t types, however close they are.
 *
 * On a circle, a maximal set has one of the d neighbours of any departure. The circle is cut at
 * each of those in turn, where they are fewest: O(d n t). */
#ifndef RAIL_CONFLICT_HEADWAY_CHAIN_H
#define RAIL_CONFLICT_HEADWAY_CHAIN_H

#include "conflict/headway/line.h"
#include "search/budget.h"

/* Adds the set's owners to `chosen`. Each owner has one departure, which does not meet its own next
 * run, and a weight of 0 or more. Of equally heavy sets it is a largest, so nothing more fits.
 * False also if the budget ends. */
bool chain_choose(const Line *line, const int64_t *weight, Budget *budget, Word *chosen);

#endif
