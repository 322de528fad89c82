/* A greedy independent set: takes a vertex and deletes it with its neighbours, again and again
 * (Gainanov, Mladenovic and Rasskazova, section 3). A vertex has k neighbours, and m edges are
 * missing between them. Taking it costs the optimum at most m (Proposition 3.3).
 *
 * k and m are counted once, and then lowered for each edge and triangle that goes. O(E^1.5) for the
 * triangles and O(E log V) for the order, with E edges and V vertices. */
#ifndef RAIL_MIS_GREEDY_H
#define RAIL_MIS_GREEDY_H

#include "base/heap.h"
#include "base/lists.h"

/* Each takes the lowest vertex that it can. */
typedef enum {
    GREEDY_A,   /* m = 0; it ends early where there is none */
    GREEDY_B,   /* the least m, then the greatest k */
    GREEDY_TREE /* k <= 1, which a forest always has: IndSetTree */
} GreedyMethod;

typedef struct {
    uint32_t vertex, k;
    int64_t m;
    int64_t estimate;   /* the sum of m so far */
    uint32_t remaining; /* vertices after this step */
} GreedyStep;

typedef struct {
    Pool *pool;
    const Lists *neighbours;
    GreedyMethod method;
    Lists higher; /* by vertex: the neighbours with a greater degree at the start, or else number */

    /* By vertex. They are apart so that the flags, which are read the most, stay in the cache. */
    uint8_t *flags;
    uint32_t *degree;
    int64_t *triangles;

    Heap heap;
    Indices changed; /* the vertices whose places in the heap are out of date */
    GreedyStep step;
} Greedy;

bool greedy_start(Greedy *greedy, Pool *pool, const Lists *neighbours, GreedyMethod method);

/* Sets `step`. False at the end, or on failure. */
bool greedy_next(Greedy *greedy);

#endif
