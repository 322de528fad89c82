/* One node of branch and cut: bounding it, and what is kept of it while it waits. */
#ifndef RAIL_PACKING_EXACT_NODE_H
#define RAIL_PACKING_EXACT_NODE_H

#include "packing/exact/pseudocost.h"
#include "packing/lp/warm_start.h"
#include "search/solver.h"

typedef struct {
    int64_t bound; /* times 2^shift, on the choices in it that beat the incumbent */
    Branching branching;
    Domain domain;        /* without sets if the node is closed */
    WarmStart warm_start; /* without bytes if it was given up for lack of memory */
} Node;

/* One side of a node's branching, or with NONE for its group the node itself. */
typedef struct {
    const Graph *graph;
    const Pseudocosts *pseudocosts;
    const Node *parent;
    const WarmStart *start; /* the parent's, or else an ancestor's */
    bool is_second;

} NodeTask;

/* Bounds the branch, and improves the incumbent, but not its bound. The node's memory is from
 * `pool`. If the budget ends, the node is still sound, with a weaker bound. */
bool node_create(Node *node, Pool *pool, const NodeTask *task, Incumbent *incumbent,
                 Solver *solver);

static inline bool node_is_open(const Node *node) {
    return node->domain.alive != NULL;
}

void node_free(Node *node, Pool *pool);

#endif
