/* Some operations of a job shop as one of their own, in the form that the event network needs.
 *
 * That form has no shortcuts: no route leads from an operation directly to one that another reaches
 * by way of a third. Such a step gets an operation of no length, which holds what the first does.
 */
#ifndef RAIL_DISPATCH_EXACT_SUBPROBLEM_H
#define RAIL_DISPATCH_EXACT_SUBPROBLEM_H

#include "dispatch/plan.h"

typedef struct {
    JobShop shop;
    Indices original; /* by operation; NONE for one that was put into a shortcut */
    uint32_t *number; /* by operation of the whole, or NONE */
} Subproblem;

/* Each operation that is kept must lie on a route of such. NULL keeps all. */
bool subproblem_create(Subproblem *part, Pool *pool, const JobShop *whole, const bool *is_kept);

/* Turns the events of a plan for the part into those of the whole. */
void subproblem_lift(const Subproblem *part, const Plan *found, Plan *plan);

#endif
