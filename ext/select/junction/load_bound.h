/* Lower bounds on the rounds from the load on vertices, each of which serves one train a round.
 * Both raise `bound` where they can. */
#ifndef RAIL_SELECT_JUNCTION_LOAD_BOUND_H
#define RAIL_SELECT_JUNCTION_LOAD_BOUND_H

#include "conflict/junction/junction.h"

/* The most trains that cannot avoid one vertex. Linear. */
bool load_of_one_vertex(const Junction *junction, Context *context, uint32_t *bound);

/* With a price on each vertex, a round collects each price at most once, and a train pays at least
 * for its cheapest path. The prices are found by multiplicative weights, and the bound is taken in
 * integers. It makes at most so many linear passes, and stops at `enough`. */
bool load_by_prices(const Junction *junction, uint32_t passes, uint32_t enough, Budget *budget,
                    uint32_t *bound);

#endif
