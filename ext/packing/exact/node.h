/* One node of branch and cut: bounding it, and what is kept of it while it waits. */
#ifndef RAIL_PACKING_EXACT_NODE_H
#define RAIL_PACKING_EXACT_NODE_H

#include "packing/exact/pseudocost.h"
#include "packing/lp/warm_start.h"

typedef struct {
    int64_t bound; /* times 2^shift, on the choices in it that beat the answer */
    Division division;
    Leeway leeway; /* without sets if the node is closed */
    Sketch sketch; /* without bytes if it was given up for lack of memory */
} Node;

/* One side of a node's division, or with NONE for its group the node itself. */
typedef struct {
    const Graph *graph;
    const Experience *experience;
    const Node *parent;
    const Sketch *start; /* the parent's, or else an ancestor's */
    bool is_second;
    uint64_t random;
} Branching;

/* Bounds the branch, and improves the answer, but not its bound. The node's memory is from `pool`.
 * If the budget ends, the node is still sound, with a weaker bound. */
bool node_create(Node *node, Pool *pool, const Branching *branching, Incumbent *incumbent,
                 Budget *budget);

static inline bool node_is_open(const Node *node) {
    return node->leeway.alive != NULL;
}

void node_free(Node *node, Pool *pool);

#endif
