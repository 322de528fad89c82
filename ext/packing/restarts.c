#include "packing/restarts.h"

#include "base/integers.h"

enum {
    FIRST_BLOCK_SIZE = 96,
    FIRST_TURNS = 3,
    TREE_BYTES =
        192 << 20 /* for the trees of all components together, and again for their blocks */
};

static size_t bytes_for(const Solver *solver, const Items *items) {
    return (size_t)((uint64_t)TREE_BYTES * items->count /
                    (uint64_t)greatest(solver->item_count, items->count));
}

static bool has_room_for_blocks(const Items *items, uint32_t block_size) {
    return 3 * (uint64_t)block_size < 2 * (uint64_t)items->group_count;
}

bool restarts_is_long(const Items *items) {
    return has_room_for_blocks(items, FIRST_BLOCK_SIZE);
}

/* Whether the tree has closed that part of the gap at its root. */
static bool has_closed(const Restarts *restarts, const RootCutLoop *root_lp,
                       const Incumbent *incumbent, int part) {
    int64_t gap = restarts->root_bound - (incumbent->value << root_lp->relaxation.dual.shift);
    return restarts->tree &&
           restarts->root_bound - branch_and_cut_bound(restarts->tree) > gap / part;
}

/* Whether the gap is less than that part of what a group weighs on average. */
static bool is_within_a_group(const Items *items, const Incumbent *incumbent, int part) {
    return incumbent->bound - incumbent->value < incumbent->bound / items->group_count / part;
}

/* A dive takes a node for each group, so on a long graph it pays only if little is to be gained. */
static bool is_worth_an_early_turn(const Restarts *restarts, const Items *items,
                                   const Incumbent *incumbent) {
    if (restarts_is_long(items))
        return restarts->turns < FIRST_TURNS && is_within_a_group(items, incumbent, 1);
    return restarts->turns < FIRST_TURNS || is_within_a_group(items, incumbent, 3);
}

bool restarts_is_promising(const Restarts *restarts, const RootCutLoop *root_lp,
                           const Incumbent *incumbent) {
    bool is_near = incumbent->bound - incumbent->value < incumbent->bound / 20;
    if (restarts->is_final)
        return is_near || has_closed(restarts, root_lp, incumbent, 4);
    if (is_worth_an_early_turn(restarts, &root_lp->relaxation.graph->items, incumbent))
        return true;
    bool is_ahead = has_closed(restarts, root_lp, incumbent, 3) &&
                    branch_and_cut_bound(restarts->tree) < root_cut_loop_best(root_lp)->total;
    return is_ahead || (root_lp->is_stalled && is_near);
}

static bool restart(Restarts *restarts, const Relaxation *root, int64_t weight_gcd, bool probes,
                    const Solver *solver) {
    const Items *items = &root->graph->items;
    pool_clear(&restarts->pool);
    restarts->root_bound = root->dual.total;
    restarts->tree =
        branch_and_cut_create(&restarts->pool, root, (BranchingWeights){items->weight, weight_gcd},
                              bytes_for(solver, items));
    return restarts->tree && (!probes || branch_and_cut_plan_probes(restarts->tree, root));
}

/* Blocks that are spent give way to larger ones. */
static bool renew_decomposition(Restarts *restarts, const Relaxation *root,
                                const Incumbent *incumbent, Solver *solver) {
    if (restarts->lagrangian && lagrangian_is_spent(restarts->lagrangian, incumbent)) {
        lagrangian_free(restarts->lagrangian, &restarts->lagrangian_pool);
        restarts->lagrangian = NULL;
        restarts->block_size += restarts->block_size / 2;
    }
    if (!restarts->lagrangian && has_room_for_blocks(&root->graph->items, restarts->block_size))
        restarts->lagrangian =
            lagrangian_create(&restarts->lagrangian_pool, root, incumbent, restarts->block_size,
                              bytes_for(solver, &root->graph->items), &solver->budget);
    return context_ok(solver->budget.context);
}

/* The final restart is put off while the tree has closed half of its gap. Before that, a tree
 * restarts if the gap is small and the root cut loop has overtaken its bound. */
static bool prepare(Restarts *restarts, const RootCutLoop *root_lp, const Incumbent *incumbent,
                    Solver *solver) {
    const Relaxation *root = &root_lp->relaxation;
    bool is_last = root_lp->is_stalled && !restarts->is_final &&
                   !(has_closed(restarts, root_lp, incumbent, 2) &&
                     restarts_is_promising(restarts, root_lp, incumbent));
    if (is_last) {
        restarts->is_final = true;
        restarts->block_size = FIRST_BLOCK_SIZE;
    }
    bool is_behind = !restarts->tree || (!restarts->is_final &&
                                         branch_and_cut_bound(restarts->tree) > root->dual.total &&
                                         is_within_a_group(&root->graph->items, incumbent, 3));
    if ((is_last || is_behind) &&
        !restart(restarts, root, incumbent->weight_gcd,
                 is_last && !restarts_is_long(&root->graph->items), solver))
        return false;
    return !restarts->is_final || renew_decomposition(restarts, root, incumbent, solver);
}

static bool share_out(Restarts *restarts, const RootCutLoop *root_lp, Incumbent *incumbent,
                      uint64_t ticks, Solver *solver) {
    if (!restarts->lagrangian)
        return branch_and_cut_run(restarts->tree, incumbent, ticks, solver);
    bool tree_leads =
        branch_and_cut_bound(restarts->tree) < lagrangian_bound(restarts->lagrangian) &&
        has_closed(restarts, root_lp, incumbent, 4);
    uint64_t for_tree = tree_leads ? ticks - ticks / 8 : ticks / 32;
    return lagrangian_run(restarts->lagrangian, incumbent, ticks - for_tree, solver) &&
           branch_and_cut_run(restarts->tree, incumbent, for_tree, solver);
}

bool restarts_run(Restarts *restarts, const RootCutLoop *root_lp, Incumbent *incumbent,
                  uint64_t ticks, Solver *solver) {
    restarts->pool.context = restarts->lagrangian_pool.context = solver->budget.context;
    restarts->turns++;
    return prepare(restarts, root_lp, incumbent, solver) &&
           share_out(restarts, root_lp, incumbent, ticks, solver);
}

void restarts_free(Restarts *restarts, Context *context) {
    restarts->pool.context = restarts->lagrangian_pool.context = context;
    lagrangian_free(restarts->lagrangian, &restarts->lagrangian_pool);
    pool_clear(&restarts->lagrangian_pool);
    pool_clear(&restarts->pool);
    *restarts = (Restarts){.tree = NULL};
}
