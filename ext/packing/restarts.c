#include "packing/restarts.h"

#include "base/integers.h"

static const Items *items_of(const Restarts *restarts) {
    return &restarts->root_lp->relaxation.graph->items;
}

static size_t bytes_for(const Solver *solver, const Items *items) {
    return (size_t)(((uint64_t)solver_option(solver, OPTION_TREE_MEGABYTES) << 20) * items->count /
                    (uint64_t)greatest(solver->item_count, items->count));
}

/* For a block and a half, at least. */
static bool has_room_for_blocks(const Restarts *restarts, uint32_t block_size) {
    return 3 * (uint64_t)block_size < 2 * (uint64_t)items_of(restarts)->group_count;
}

bool restarts_is_long(const Restarts *restarts, const Solver *solver) {
    return has_room_for_blocks(restarts, solver_option(solver, OPTION_BLOCK_GROUPS));
}

/* Whether the tree has closed that part of the gap at its root. */
static bool has_closed(const Restarts *restarts, const Solver *solver, SearchOption divisor) {
    int64_t root = restarts->root_bound;
    int64_t gap = root - (restarts->incumbent->value << restarts->root_lp->relaxation.dual.shift);
    return restarts->tree &&
           root - branch_and_cut_bound(restarts->tree) > gap / solver_option(solver, divisor);
}

/* Whether the gap is less than one part in so many of what a group weighs on average. */
static bool is_within_a_group(const Restarts *restarts, int64_t parts) {
    int64_t bound = restarts->incumbent->bound;
    return bound - restarts->incumbent->value < bound / items_of(restarts)->group_count / parts;
}

/* A dive takes a node for each group, so on a long graph it pays only if little is to be gained. */
static bool is_worth_an_early_turn(const Restarts *restarts, const Solver *solver) {
    bool is_early = restarts->turns < solver_option(solver, OPTION_EARLY_TREE_TURNS);
    if (restarts_is_long(restarts, solver))
        return is_early && is_within_a_group(restarts, 1);
    return is_early || is_within_a_group(restarts, solver_option(solver, OPTION_TINY_GAP_DIVISOR));
}

bool restarts_is_ahead(const Restarts *restarts, const Solver *solver) {
    return has_closed(restarts, solver, OPTION_TREE_AHEAD_DIVISOR) &&
           branch_and_cut_bound(restarts->tree) < root_cut_loop_best(restarts->root_lp)->total;
}

bool restarts_is_promising(const Restarts *restarts, const Solver *solver) {
    const RootCutLoop *root_lp = restarts->root_lp;
    int64_t bound = restarts->incumbent->bound, gap = bound - restarts->incumbent->value;
    bool is_near = gap < bound / solver_option(solver, OPTION_NEAR_GAP_DIVISOR);
    if (restarts->is_final)
        return is_near || has_closed(restarts, solver, OPTION_FINAL_TREE_DIVISOR);
    return is_worth_an_early_turn(restarts, solver) || restarts_is_ahead(restarts, solver) ||
           (root_lp->is_stalled && is_near);
}

static bool restart(Restarts *restarts, const Solver *solver, bool probes) {
    const Relaxation *root = &restarts->root_lp->relaxation;
    const Items *items = items_of(restarts);
    BranchingWeights weights = {items->weight, restarts->incumbent->weight_gcd};
    search_count(solver->budget.context, COUNTER_RESTARTS, restarts->tree != NULL);
    pool_clear(&restarts->pool);
    restarts->root_bound = root->dual.total;
    restarts->tree =
        branch_and_cut_create(&restarts->pool, root, weights, bytes_for(solver, items));
    return restarts->tree && (!probes || branch_and_cut_plan_probes(restarts->tree, root));
}

/* Blocks that are spent give way to larger ones. */
static bool renew_decomposition(Restarts *restarts, Solver *solver) {
    if (restarts->lagrangian && lagrangian_is_spent(restarts->lagrangian, restarts->incumbent)) {
        lagrangian_free(restarts->lagrangian, solver->budget.context);
        restarts->lagrangian = NULL;
        restarts->block_size +=
            restarts->block_size * solver_option(solver, OPTION_BLOCK_GROWTH) / 100;
    }
    if (!restarts->lagrangian && has_room_for_blocks(restarts, restarts->block_size) &&
        solver_option(solver, OPTION_LAGRANGIAN_DECOMPOSITION))
        restarts->lagrangian = lagrangian_create(
            &restarts->root_lp->relaxation, restarts->incumbent, restarts->block_size,
            bytes_for(solver, items_of(restarts)), restarts->ticks_ahead, solver);
    return context_ok(solver->budget.context);
}

/* The final restart is put off while the tree has closed half of its gap. Before that, a tree
 * restarts if the gap is small and the root cut loop has overtaken its bound. */
static bool prepare(Restarts *restarts, Solver *solver) {
    if (restarts->is_final)
        return renew_decomposition(restarts, solver);
    if (restarts->root_lp->is_stalled && !(has_closed(restarts, solver, OPTION_TREE_KEEP_DIVISOR) &&
                                           restarts_is_promising(restarts, solver))) {
        restarts->is_final = true;
        restarts->block_size = solver_option(solver, OPTION_BLOCK_GROUPS);
        return restart(restarts, solver, !restarts_is_long(restarts, solver)) &&
               renew_decomposition(restarts, solver);
    }
    bool keeps_tree =
        restarts->tree &&
        (!is_within_a_group(restarts, solver_option(solver, OPTION_TINY_GAP_DIVISOR)) ||
         branch_and_cut_bound(restarts->tree) <= restarts->root_lp->relaxation.dual.total);
    return keeps_tree || restart(restarts, solver, false);
}

bool restarts_run(Restarts *restarts, Solver *solver, uint64_t ticks) {
    restarts->pool.context = solver->budget.context;
    restarts->turns++;
    if (!prepare(restarts, solver))
        return false;
    if (restarts->lagrangian) {
        bool tree_leads =
            has_closed(restarts, solver, OPTION_FINAL_TREE_DIVISOR) &&
            branch_and_cut_bound(restarts->tree) < lagrangian_bound(restarts->lagrangian);
        uint64_t for_blocks =
            tree_leads ? ticks / solver_option(solver, OPTION_BLOCKS_BEHIND_DIVISOR)
                       : ticks - ticks / solver_option(solver, OPTION_TREE_BEHIND_DIVISOR);
        if (!lagrangian_run(restarts->lagrangian, restarts->incumbent, for_blocks, solver))
            return false;
        ticks -= for_blocks;
    }
    return branch_and_cut_run(restarts->tree, restarts->incumbent, ticks, solver);
}

void restarts_free(Restarts *restarts, Context *context) {
    restarts->pool.context = context;
    lagrangian_free(restarts->lagrangian, context);
    pool_clear(&restarts->pool);
}
