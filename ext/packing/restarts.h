/* The restart policy of branch and cut on one graph.
 *
 * The first tree starts early, since its dive often ends in an optimum. Once the root cut loop has
 * stalled there is a final restart from its relaxation, with probing. On a long graph the
 * Lagrangian decomposition then takes most turns. */
#ifndef RAIL_PACKING_RESTARTS_H
#define RAIL_PACKING_RESTARTS_H

#include "packing/decompose/lagrangian.h"
#include "packing/exact/branch_and_cut.h"
#include "packing/lp/root_cut_loop.h"

/* Starts zeroed but for the first two. */
typedef struct {
    const RootCutLoop *root_lp;
    Incumbent *incumbent;
    Pool pool; /* of the tree */
    BranchAndCut *tree;
    int64_t root_bound; /* of the tree, times 2^shift */
    uint32_t turns;
    bool is_final;

    Lagrangian *lagrangian;
    uint32_t block_size;
    int64_t ticks_ahead; /* for the whole graph, of which a turn's budget may be a small part */
} Restarts;

/* Whether the graph is one for blocks, with too many groups for a dive to get far. */
bool restarts_is_long(const Restarts *restarts, const Solver *solver);

/* Whether the tree has closed much of its gap, and more than the root cut loop since. */
bool restarts_is_ahead(const Restarts *restarts, const Solver *solver);

/* Whether it deserves long turns. */
bool restarts_is_promising(const Restarts *restarts, const Solver *solver);

bool restarts_run(Restarts *restarts, Solver *solver, uint64_t ticks);
void restarts_free(Restarts *restarts, Context *context);

#endif
