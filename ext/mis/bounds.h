/* Bounds on the size of the largest independent set of a component, from its levels (Gainanov,
 * Mladenovic and Rasskazova, Proposition 5.1).
 *
 * Below: Algorithm B on each level, and the best sum over levels of which none follows another.
 * Above: the largest independent set of the levels' tree, which has all the vertices and fewer
 * edges. A root costs one search and one run of Algorithm B on its component. */
#ifndef RAIL_MIS_BOUNDS_H
#define RAIL_MIS_BOUNDS_H

#include "mis/levels.h"

typedef struct {
    Levels levels;
    uint32_t *place; /* by vertex of the component, in levels.order */
    uint32_t lower, upper;
} LevelBounds;

bool level_bounds_create(LevelBounds *bounds, Pool *pool, const Lists *neighbours);

/* Sets `lower` and `upper` for the component of a root. */
bool level_bounds_find(LevelBounds *bounds, uint32_t root);

#endif
