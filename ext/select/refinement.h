/* Successive refinement of the grid of delays, so that a time limit holds however fine that is.
 *
 * Laying out every delay can take longer than the limit. So the problem is solved without delays,
 * and then on ever finer grids while there is time. Each grid contains the last, and its search
 * starts from that one's solution, so none is worse. Only the finest gives a bound of its own. */
#ifndef RAIL_SELECT_REFINEMENT_H
#define RAIL_SELECT_REFINEMENT_H

#include "select/solution.h"

typedef struct {
    const Problem *problem; /* on the finest grid */
    uint64_t row_count;     /* of the tables that its constraints come from */

    /* The same constraints for options whose step is `stride` of the finest. NULL on failure. */
    Constraint *(*constrain)(const void *tables, Pool *pool, const Options *options,
                             uint32_t stride);
    const void *tables;
} DelayGrids;

/* As solution_find(). The solution is of the problem on the last grid that was searched, whose
 * step is `stride` of the finest. Without a time limit, or with ample time, that is the only one.
 */
bool refinement_solve(Solution *solution, uint32_t *stride, Pool *pool, const DelayGrids *grids,
                      const char *method, Solver *solver);

#endif
