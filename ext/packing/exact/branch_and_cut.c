#include "packing/exact/branch_and_cut.h"

#include "base/integers.h"
#include "packing/exact/node.h"
#include "packing/lp/domain.h"
#include "search/subtasks.h"

enum {
    MOST_AT_ONCE = 4,   /* nodes that are divided side by side, */
    STEPS_TO_WIDEN = 8, /* one more after so many steps */
    MOST_OPEN = 1 << 14
};

#define LEAST_PROBED_SHARE 0.1

/* One side of a node, while it is bounded. */
typedef struct {
    NodeTask task;
    Incumbent incumbent;
    Pool pool;
    Node node;
} TreeChild;

struct BranchAndCut {
    Pool *pool;
    const Graph *graph;
    unsigned shift;
    Pseudocosts pseudocosts;
    ARRAY(Branching) probes;
    WarmStart root;
    ARRAY(Node) open; /* by rising bound */
    Node diver;       /* open too, if there is a dive */
    size_t bytes, most_bytes;
    uint64_t steps, dive_steps;
    int64_t credit; /* ticks; a step is never cut short, and what it takes too much is owed */
    TreeChild children[2 * MOST_AT_ONCE];
};

BranchAndCut *branch_and_cut_create(Pool *pool, const Relaxation *root, BranchingWeights weights,
                                    size_t most_bytes) {
    const Items *items = &root->graph->items;
    BranchAndCut *tree = pool_alloc(pool, 1, sizeof *tree);
    if (!tree)
        return NULL;
    *tree = (BranchAndCut){pool, root->graph, root->dual.shift, .most_bytes = most_bytes,
                           .diver = {root->dual.total, .branching.group = NONE}};
    tree->pseudocosts = (Pseudocosts){
        weights, .of_group = pool_zeroed(pool, items->group_count, sizeof(Pseudocost))};
    for (size_t i = 0; i < COUNT_OF(tree->children); i++)
        tree->children[i].incumbent.chosen = bitset_create(pool, items->count);
    bool ok = domain_create(&tree->diver.domain, pool, items) &&
              warm_start_create(&tree->root, pool, root) &&
              warm_start_create(&tree->diver.warm_start, pool, root);
    return ok && context_ok(pool->context) ? tree : NULL;
}

static size_t bytes_of(const BranchAndCut *tree, const Node *node) {
    return node->warm_start.bytes + tree->graph->items.count / 4 + 2 * sizeof *node;
}

/* Ahead of those with the same bound. */
static bool put(BranchAndCut *tree, const Node *node) {
    if (!array_reserve(tree->pool, &tree->open, tree->open.count + 1))
        return false;
    size_t place = tree->open.count++;
    for (; place && tree->open.at[place - 1].bound >= node->bound; place--)
        tree->open.at[place] = tree->open.at[place - 1];
    tree->open.at[place] = *node;
    tree->bytes += bytes_of(tree, node);
    return true;
}

static Node take(BranchAndCut *tree, size_t place) {
    Node node = tree->open.at[place];
    memmove(&tree->open.at[place], &tree->open.at[place + 1],
            (--tree->open.count - place) * sizeof node);
    tree->bytes -= bytes_of(tree, &node);
    return node;
}

static void drop_beaten(BranchAndCut *tree, const Incumbent *incumbent) {
    int64_t target = incumbent_target(incumbent) << tree->shift;
    while (tree->open.count && tree->open.at[0].bound < target) {
        Node node = take(tree, 0);
        node_free(&node, tree->pool);
    }
    if (node_is_open(&tree->diver) && tree->diver.bound < target) {
        node_free(&tree->diver, tree->pool);
        tree->diver = (Node){0};
    }
}

static bool is_crowded(const BranchAndCut *tree) {
    return tree->open.count > MOST_OPEN ||
           tree->open.count * bytes_of(tree, &(Node){0}) > tree->most_bytes / 2;
}

/* The nodes with the lowest bounds wait longest, so they are the ones to start afresh. */
static void save_memory(BranchAndCut *tree) {
    for (size_t i = 0; i < tree->open.count && tree->bytes > tree->most_bytes && !is_crowded(tree);
         i++) {
        tree->bytes -= tree->open.at[i].warm_start.bytes;
        warm_start_free(&tree->open.at[i].warm_start, tree->pool);
    }
}

/* A crowded tree takes its lowest nodes, which is a search in depth that closes them. */
static uint32_t pick(BranchAndCut *tree, Node *parents, bool *dives) {
    uint32_t count = 0,
             wanted = (uint32_t)least(1 + (int64_t)tree->steps / STEPS_TO_WIDEN, MOST_AT_ONCE);
    bool was_diving = node_is_open(&tree->diver);
    uint64_t interval = (uint64_t)search_option(tree->pool->context, OPTION_DIVE_INTERVAL);
    *dives = !tree->steps || was_diving || tree->dive_steps * interval <= tree->steps;
    if (was_diving)
        parents[count++] = tree->diver;
    tree->diver = (Node){0};
    for (bool in_depth = is_crowded(tree); count < wanted && tree->open.count;)
        parents[count++] = take(tree, in_depth ? 0 : tree->open.count - 1);
    tree->steps += count;
    tree->dive_steps += *dives;
    return count;
}

static bool bound_child(void *argument, uint32_t index, Solver *solver) {
    TreeChild *child = &((BranchAndCut *)argument)->children[index];
    child->pool.context = solver->budget.context;
    return node_create(&child->node, &child->pool, &child->task, &child->incumbent, solver);
}

static bool bound_children(BranchAndCut *tree, const Node *parents, uint32_t count,
                           Incumbent *incumbent, Solver *solver) {
    for (uint32_t i = 0; i < count; i++) {
        const Node *parent = &parents[i / 2];
        TreeChild *child = &tree->children[i];
        child->task = (NodeTask){tree->graph, &tree->pseudocosts, parent,
                                 parent->warm_start.bytes ? &parent->warm_start : &tree->root,
                                 .is_second = i % 2};
        incumbent_copy(&child->incumbent, &tree->graph->items, incumbent);
    }
    search_count(solver->budget.context, COUNTER_BRANCH_AND_CUT_NODES, count);
    bool ok = subtasks_run(solver, count, NULL, bound_child, tree);
    for (uint32_t i = 0; i < count; i++) {
        const Incumbent *found = &tree->children[i].incumbent;
        pool_adopt(tree->pool, &tree->children[i].pool);
        if (ok && found->value > incumbent->value)
            incumbent_offer(incumbent, &tree->graph->items, found->chosen, found->value);
    }
    return ok;
}

static void learn(BranchAndCut *tree, const Node *parent, const TreeChild *sides,
                  const Incumbent *incumbent) {
    int64_t floor = incumbent->value << tree->shift;
    pseudocost_update(&tree->pseudocosts, parent->branching,
                      (double)(parent->bound - greatest(sides[0].node.bound, floor)),
                      (double)(parent->bound - greatest(sides[1].node.bound, floor)));
}

bool branch_and_cut_plan_probes(BranchAndCut *tree, const Relaxation *root) {
    bool probes = search_option(tree->pool->context, OPTION_PROBING);
    for (uint32_t group = 0; probes && group < tree->graph->items.group_count; group++) {
        Branching branching = branching_of_group(root, tree->pseudocosts.weights, group);
        if (branching.group != NONE && branching.first_share > LEAST_PROBED_SHARE &&
            branching.first_share < 1 - LEAST_PROBED_SHARE &&
            !array_push(tree->pool, &tree->probes, branching))
            return false;
    }
    return true;
}

static bool probe(BranchAndCut *tree, Incumbent *incumbent, Solver *solver) {
    Node parents[MOST_AT_ONCE];
    uint32_t count = 0;
    for (; count < MOST_AT_ONCE && tree->probes.count; count++) {
        parents[count] = tree->diver;
        parents[count].branching = tree->probes.at[--tree->probes.count];
    }
    search_count(solver->budget.context, COUNTER_PROBES, count);
    if (!bound_children(tree, parents, 2 * count, incumbent, solver))
        return false;
    for (uint32_t i = 0; i < count; i++)
        learn(tree, &parents[i], &tree->children[2 * (size_t)i], incumbent);
    for (uint32_t i = 0; i < 2 * count; i++)
        node_free(&tree->children[i].node, tree->pool);
    return true;
}

static uint32_t side_to_dive_into(const Node *parent, const TreeChild *sides) {
    uint32_t larger = parent->branching.first_share < 0.5;
    return node_is_open(&sides[larger].node) ? larger : !larger;
}

static bool step(BranchAndCut *tree, Incumbent *incumbent, Solver *solver) {
    Node parents[MOST_AT_ONCE] = {{0}};
    bool dives, is_root = !tree->steps;
    uint32_t count = pick(tree, parents, &dives), sides = is_root ? 1 : 2 * count;
    if (!bound_children(tree, parents, sides, incumbent, solver))
        return false;
    uint32_t favourite = is_root ? 0 : side_to_dive_into(parents, tree->children);
    for (uint32_t i = 0; i < sides; i++) {
        const Node *node = &tree->children[i].node;
        if (dives && i == favourite)
            tree->diver = *node;
        else if (node_is_open(node) && !put(tree, node))
            return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        if (!is_root)
            learn(tree, &parents[i], &tree->children[2 * (size_t)i], incumbent);
        node_free(&parents[i], tree->pool);
    }
    save_memory(tree);
    budget_spend(&solver->budget, 1000 + 20 * (uint64_t)sides * tree->open.count);
    return true;
}

int64_t branch_and_cut_bound(const BranchAndCut *tree) {
    int64_t bound = tree->open.count ? tree->open.at[tree->open.count - 1].bound : 0;
    return node_is_open(&tree->diver) ? greatest(bound, tree->diver.bound) : bound;
}

bool branch_and_cut_run(BranchAndCut *tree, Incumbent *incumbent, uint64_t ticks, Solver *solver) {
    Budget *budget = &solver->budget;
    tree->credit += (int64_t)ticks;
    for (;;) {
        drop_beaten(tree, incumbent);
        incumbent_tighten(incumbent, branch_and_cut_bound(tree) >> tree->shift);
        if (incumbent_is_proved(incumbent) || tree->credit <= 0 || !budget->left)
            return context_ok(budget->context);
        uint64_t before = budget->left;
        if (!(tree->probes.count ? probe : step)(tree, incumbent, solver))
            return false;
        tree->credit = budget->left ? tree->credit - (int64_t)(before - budget->left) : 0;
    }
}
