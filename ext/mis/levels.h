/* The levels of a graph from a root, and their tree (Gainanov, Mladenovic and Rasskazova,
 * Definitions 4.1 and 4.2). They are the levels of a breadth-first search, and the parent of a
 * vertex is its lowest neighbour on the level before. */
#ifndef RAIL_MIS_LEVELS_H
#define RAIL_MIS_LEVELS_H

#include "base/lists.h"

typedef struct {
    const Lists *neighbours;
    Context *context;
    uint32_t *order; /* the vertices reached: by root, then by level, then rising */
    uint32_t count;
    uint32_t *level;  /* by vertex: 1 for a root, 0 if it has not been reached */
    uint32_t *parent; /* by vertex that has been reached; NONE for a root */
} Levels;

/* No vertex has been reached yet. */
bool levels_create(Levels *levels, Pool *pool, const Lists *neighbours);

/* Adds the component of a root that has not been reached. O(E + V log V) in that component. */
bool levels_add(Levels *levels, uint32_t root);

/* Adds each other component, from its lowest vertex. */
bool levels_add_rest(Levels *levels);

/* Finds an edge between reached vertices that is not in the tree, and so closes a cycle. */
bool levels_find_cycle(const Levels *levels, uint32_t *a, uint32_t *b);

/* Bounds on the size of the largest independent set of a component, from its levels (Gainanov,
 * Mladenovic and Rasskazova, Proposition 5.1).
 *
 * Below: Algorithm B on each level, and the best sum over levels of which none follows another.
 * Above: the largest independent set of the levels' tree, which has all the vertices and fewer
 * edges. A root costs one search and one run of Algorithm B on its component. */
typedef struct {
    Levels levels;
    uint32_t *place; /* by vertex of the component, in levels.order */
    uint32_t lower, upper;
} LevelBounds;

bool level_bounds_create(LevelBounds *bounds, Pool *pool, const Lists *neighbours);

/* Sets `lower` and `upper` for the component of a root. */
bool level_bounds_find(LevelBounds *bounds, uint32_t root);

#endif
