/* The constraint that two trains share no vertex. A vertex is one cell, for all its paths. */
#ifndef RAIL_CONFLICT_JUNCTION_CONSTRAINT_H
#define RAIL_CONFLICT_JUNCTION_CONSTRAINT_H

#include "conflict/constraint.h"
#include "conflict/junction/routes.h"

/* For options without delays. NULL on failure. */
Constraint *disjointness_constraint(Pool *pool, const Routes *routes);

#endif
