/* The dispatching engine. It knows nothing of tables.
 *
 * It has a plan at once where a simple one exists, and a better one and a higher bound the longer
 * it may run. With the same seed and the same count of work it takes the same steps everywhere. */
#ifndef RAIL_DISPATCH_SOLVE_H
#define RAIL_DISPATCH_SOLVE_H

#include "dispatch/plan.h"
#include "search/solver.h"

typedef struct {
    Plan plan;           /* from plan_create(); it may hold a valid plan to start from */
    int64_t lower_bound; /* proved. NEVER if there can be no plan */
    Technique solved_by;

    /* Where there can be no plan, by train: NONE, or for a small group that already cannot run
     * together the next of its members, round and round. */
    uint32_t *waits_for;
} DispatchResult;

/* Replaces the plan only by a cheaper one. Each event of that is as early as its order allows. */
bool dispatch_solve(DispatchResult *result, Pool *pool, const JobShop *shop, Solver *solver);

#endif
