/* One node of branch and cut: bounding it, and the warm start that it keeps while it waits. */
#ifndef RAIL_PACKING_EXACT_NODE_H
#define RAIL_PACKING_EXACT_NODE_H

#include "packing/exact/pseudocost.h"
#include "search/solver.h"

/* A relaxation in little memory, from which another can go on where it stopped. */
typedef struct {
    CutPool cuts; /* those with a price, and of each the words with an item that is alive */
    double *group_price;
    Word *working;
    float *shares; /* of the working items */
    double primal_weight;
    size_t bytes;
} WarmStart;

bool warm_start_create(WarmStart *start, Pool *pool, const Relaxation *relaxation);
void warm_start_free(WarmStart *start, Pool *pool);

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
