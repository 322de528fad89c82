/* Whether all trains of a site can run at once, with their paths if so, and a minimal
 * unsatisfiable subset if not. */
#ifndef RAIL_SELECT_JUNCTION_DECIDE_H
#define RAIL_SELECT_JUNCTION_DECIDE_H

#include "select/junction/feasibility.h"

typedef struct {
    const Roster *roster;
    Verdict verdict;
    const char *solved_by;
    uint32_t *path;      /* for yes, by train */
    Word *unsatisfiable; /* for no, trains that cannot run together */
    bool is_minimal;     /* none can be dropped from them */
} Decision;

/* `method` is as for a Feasibility. A yes is checked against the routes before this returns. */
bool decide(Decision *decision, Pool *pool, const Site *site, const char *method, Solver *solver);

#endif
