/* Trains with at most two paths, as 2-SAT (Flier et al., Lemma 2). The paper has a clause for each
 * two paths that meet; here a vertex costs only as much as the paths that pass it. Linear. */
#ifndef RAIL_SELECT_JUNCTION_TWO_PATH_FEASIBILITY_H
#define RAIL_SELECT_JUNCTION_TWO_PATH_FEASIBILITY_H

#include "conflict/junction/junction.h"

/* `trains` gets a set in the pool: for yes those that take their second path, and for no some that
 * cannot run together. */
Verdict two_path_decide(const Junction *junction, Pool *pool, Word **trains);

#endif
