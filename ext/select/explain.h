/* Why a train was left out. */
#ifndef RAIL_SELECT_EXPLAIN_H
#define RAIL_SELECT_EXPLAIN_H

#include "select/solution.h"

/* What is in an option's way: one clash for each option that runs, the first on its route, in the
 * order of the trains. */
bool explain_clashes(const Solution *solution, uint32_t option, Pool *pool, Clashes *clashes);

/* A train's chosen option; or, if it is left out, the one with the fewest in its way, then the most
 * worth, then the least delay. NONE on failure. `clashes` is room to work in. */
uint32_t explain_closest(const Solution *solution, uint32_t train, Pool *pool, Clashes *clashes);

#endif
