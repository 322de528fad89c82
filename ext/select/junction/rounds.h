/* The fewest rounds in which all trains get through (Flier et al., section 4). A train with a fixed
 * path takes that one, in a round like any other. */
#ifndef RAIL_SELECT_JUNCTION_ROUNDS_H
#define RAIL_SELECT_JUNCTION_ROUNDS_H

#include "conflict/junction/site.h"
#include "search/solver.h"

typedef struct {
    const Roster *roster;
    uint32_t *path, *round; /* by train; rounds count from 0 */
    uint32_t count, lower_bound;
    const char *solved_by;
} Rounds;

/* `method` is auto, chain_cover (Corollary 7), lp_round (Theorem 9), branch_and_bound or
 * local_search. The answer is checked against the routes before this returns. */
bool rounds_find(Rounds *rounds, Pool *pool, const Site *site, const char *method, Solver *solver);

#endif
