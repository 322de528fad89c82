/* The heaviest set of disjoint paths, as a problem for solution_find(). */
#ifndef RAIL_SELECT_JUNCTION_MAXIMUM_H
#define RAIL_SELECT_JUNCTION_MAXIMUM_H

#include "conflict/junction/site.h"
#include "select/problem.h"

/* Gives the problem its options, its constraint, an order of the trains, and the methods `sep_dp`
 * (Flier et al., Theorem 4) and `circle` (section 3.2). `method` is the one that was asked for. */
bool maximum_ask(Problem *problem, Pool *pool, const Site *site, const char *method);

#endif
