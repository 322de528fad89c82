#include "packing/decompose/lagrangian.h"

#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"
#include "packing/decompose/partition.h"
#include "packing/exact/branch_and_cut.h"
#include "search/subtasks.h"

/* A block as a problem of its own. */
typedef struct {
    Pool pool;
    Graph graph;
    Incumbent incumbent;
    BranchAndCut *tree; /* NULL if it has no items */
} LagrangianBlock;

struct Lagrangian {
    Pool pool;            /* which holds this too */
    unsigned shift;       /* the blocks' weights are times 2^shift */
    unsigned whole_shift; /* of the relaxation's dual bound */
    uint32_t count;
    LagrangianBlock *blocks;
    uint64_t *claims;
    double ticks_per_claim;
};

enum { MOST_FRACTION_BITS = 10 };

typedef struct {
    const Relaxation *whole;
    const Incumbent *incumbent;
    Budget *budget;
    unsigned shift;
    size_t bytes_per_item;
    Pool pool;
    BlockPartition partition;
    Lists cuts_of, groups_of; /* by block */
    int64_t *unassigned;      /* by item: what is left of its weight for the block of its group */
    int64_t *weight;          /* by item, in the block that is being made; 0 between blocks */
    RowDraft members;
    uint32_t *new_number;
    Indices items;
} Splitter;

static int64_t price_of(const Splitter *split, uint32_t cut) {
    double price = split->whole->cuts.list.at[cut].price * (double)(1 << split->shift);
    return (int64_t)lesser(price + 0.5, (double)MAX_TOTAL_WEIGHT);
}

/* Takes what the items of other blocks pay for a block's cuts out of their weights. With `keeps`,
 * that becomes their weight in the block. */
static bool charge(Splitter *split, uint32_t block, int64_t *left, bool keeps) {
    const uint32_t *group = split->whole->graph->items.group;
    List cuts = lists_get(&split->cuts_of, block);
    for (uint32_t i = 0; i < cuts.count; i++) {
        int64_t price = price_of(split, cuts.at[i]);
        uint64_t work = 20;
        for (BitWalk walk = bit_walk(bit_rows_get(&split->whole->cuts.sets, cuts.at[i]), NULL);
             bit_walk_next(&walk); work += 3) {
            bool is_own = split->partition.of_group[group[walk.bit]] == block;
            int64_t paid = is_own ? 0 : least(price, left[walk.bit]);
            left[walk.bit] -= paid;
            if (keeps && paid) {
                split->weight[walk.bit] += paid;
                row_draft_add(&split->members, walk.bit);
            }
        }
        if (!budget_spend(split->budget, work))
            return false;
    }
    return true;
}

static bool list_items(Splitter *split, uint32_t block) {
    List groups = lists_get(&split->groups_of, block);
    RowDraft *members = &split->members;
    for (uint32_t i = 0; i < groups.count; i++) {
        Run all = graph_group(split->whole->graph, groups.at[i]);
        for (uint32_t item = all.first; item < all.end; item++) {
            split->weight[item] = split->unassigned[item];
            if (split->weight[item])
                row_draft_add(members, item);
        }
    }
    split->items.count = 0;
    if (!sort_indices(split->pool.context, members->touched, members->count))
        return false;
    for (uint32_t i = 0; i < members->count; i++)
        for (Word left = members->set[members->touched[i]]; left; left &= left - 1)
            if (!array_push(&split->pool, &split->items,
                            members->touched[i] * 64 + lowest_bit(left)))
                return false;
    return true;
}

static bool inherit_cut(Splitter *split, Relaxation *own, uint32_t cut, RowDraft *levels) {
    const CutPool *cuts = &split->whole->cuts;
    uint32_t capacity = cuts->list.at[cut].capacity;
    const Word *members = split->members.set;
    for (BitWalk walk = bit_walk(bit_rows_get(&cuts->sets, cut), members); bit_walk_next(&walk);) {
        RowDraft *level = levels;
        while (bitset_has(level->set, split->new_number[walk.bit]))
            level++;
        row_draft_add(level, split->new_number[walk.bit]);
    }
    if (!levels->count)
        return true;
    List origin = lists_get(&cuts->origins, cut);
    for (uint32_t i = 0; i < origin.count; i++) {
        uint32_t item = origin.at[i] >> MAX_CYCLE_LENGTH;
        if (bitset_has(members, item) && !lists_add(&own->cuts.origins, own->pool,
                                                    split->new_number[item] << MAX_CYCLE_LENGTH |
                                                        origin.at[i] % (1U << MAX_CYCLE_LENGTH)))
            return false;
    }
    if (!cut_pool_add_levels(&own->cuts, own->pool, levels, capacity))
        return false;
    own->cuts.list.at[cut_pool_count(&own->cuts) - 1].price = (double)price_of(split, cut);
    return true;
}

/* The block's part of the relaxation is an optimum of its own. */
static bool inherit(Splitter *split, uint32_t block, Relaxation *own) {
    const Relaxation *whole = split->whole;
    const Items *items = &own->graph->items;
    double scale = (double)(1 << split->shift);
    RowDraft levels[MAX_CYCLE_LENGTH / 2];
    own->primal_weight = whole->primal_weight * scale;
    for (uint32_t i = 0; i < items->count; i++) {
        uint32_t item = split->items.at[i], group = whole->graph->items.group[item];
        own->share[i] = whole->share[item];
        if (bitset_has(whole->working, item))
            bitset_add(own->working, i);
        own->group_price[items->group[i]] =
            split->partition.of_group[group] == block ? whole->group_price[group] * scale : 0;
    }
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        if (!row_draft_create(&levels[i], own->pool, items->count))
            return false;
    List cuts = lists_get(&split->cuts_of, block);
    for (uint32_t i = 0; i < cuts.count; i++)
        if (!inherit_cut(split, own, cuts.at[i], levels))
            return false;
    return dual_bound_set(&own->dual, own->pool, items, &own->cuts, &own->domain, split->budget);
}

/* The graph is induced with the whole weights, so that its items stay in their order. */
static bool fill_block(LagrangianBlock *block, Splitter *split, uint32_t number) {
    const Graph *graph = split->whole->graph;
    List items = {split->items.at, (uint32_t)split->items.count};
    Subset subset = {items, split->members.set, graph->items.weight, split->new_number, NULL};
    int64_t *weight = pool_alloc(&block->pool, items.count, sizeof *weight);
    if (!weight || !graph_induce(&block->graph, &block->pool, graph, &subset, split->budget))
        return false;
    const int64_t *weights = block->graph.items.weight;
    block->graph.items.weight = weight;
    for (uint32_t i = 0; i < items.count; i++)
        weight[i] = split->weight[items.at[i]];
    Pool scratch = {.context = block->pool.context};
    Relaxation own;
    if (incumbent_restrict(&block->incumbent, &block->pool, &block->graph.items, items.at,
                           split->incumbent->chosen) &&
        relaxation_create(&own, &scratch, &block->graph) && inherit(split, number, &own)) {
        incumbent_tighten(&block->incumbent, own.dual.total >> own.dual.shift);
        block->tree = branch_and_cut_create(
            &block->pool, &own, (BranchingWeights){weights, split->incumbent->weight_gcd},
            split->bytes_per_item * items.count);
    }
    bool ok = block->tree && branch_and_cut_plan_probes(block->tree, &own);
    pool_clear(&scratch);
    return ok;
}

static bool make_block(LagrangianBlock *block, Splitter *split, uint32_t number, int64_t *left) {
    block->pool.context = split->pool.context;
    if (!charge(split, number, left, true) || !list_items(split, number) ||
        (split->items.count && !fill_block(block, split, number)))
        return false;
    for (size_t i = 0; i < split->items.count; i++)
        split->weight[split->items.at[i]] = 0;
    row_draft_clear(&split->members);
    return true;
}

static bool splitter_create(Splitter *split, uint32_t most_groups) {
    const Items *items = &split->whole->graph->items;
    uint32_t cut_count = cut_pool_count(&split->whole->cuts);
    Pool *pool = &split->pool;
    BlockPartition *partition = &split->partition;
    if (!partition_create(partition, pool, split->whole, most_groups, split->budget))
        return false;
    for (uint32_t cut = 0; cut < cut_count; cut++)
        partition->of_cut[cut] = (uint32_t)least(partition->of_cut[cut], partition->count);
    split->unassigned = pool_alloc(pool, items->count, sizeof(int64_t));
    split->weight = pool_zeroed(pool, items->count, sizeof(int64_t));
    split->new_number = pool_alloc(pool, items->count, sizeof(uint32_t));
    return context_ok(pool->context) && row_draft_create(&split->members, pool, items->count) &&
           lists_group(&split->groups_of, pool, partition->of_group, items->group_count,
                       partition->count) &&
           lists_group(&split->cuts_of, pool, partition->of_cut, cut_count, partition->count + 1);
}

/* The charges are made twice in the same order: first to learn what is left of each weight. */
static bool make_blocks(Lagrangian *lagrangian, Splitter *split) {
    Pool *pool = &lagrangian->pool;
    const Items *items = &split->whole->graph->items;
    uint32_t count = split->partition.count;
    search_count(pool->context, COUNTER_LAGRANGIAN_BLOCKS, count);
    int64_t *left = pool_alloc(&split->pool, items->count, sizeof *left);
    lagrangian->blocks = pool_zeroed(pool, count, sizeof(LagrangianBlock));
    lagrangian->claims = pool_alloc(pool, count, sizeof(uint64_t));
    if (!context_ok(pool->context))
        return false;
    for (uint32_t item = 0; item < items->count; item++)
        left[item] = split->unassigned[item] = items->weight[item] << split->shift;
    for (uint32_t block = 0; block < count; block++)
        if (!charge(split, block, split->unassigned, false))
            return false;
    while (lagrangian->count < count) {
        uint32_t block = lagrangian->count++;
        if (!make_block(&lagrangian->blocks[block], split, block, left))
            return false;
    }
    return true;
}

Lagrangian *lagrangian_create(const Relaxation *relaxation, const Incumbent *incumbent,
                              uint32_t most_groups, size_t most_bytes, Budget *budget) {
    Pool pool = {.context = budget->context};
    Lagrangian *lagrangian = pool_alloc(&pool, 1, sizeof *lagrangian);
    if (!lagrangian)
        return NULL;
    unsigned shift = (unsigned)least(relaxation->dual.shift, MOST_FRACTION_BITS);
    *lagrangian = (Lagrangian){pool, shift, .whole_shift = relaxation->dual.shift};
    /* An item is in about two blocks. */
    size_t bytes = most_bytes / relaxation->graph->items.count / 2;
    Splitter split = {relaxation, incumbent, budget, shift, bytes, .pool.context = pool.context};
    bool ok = splitter_create(&split, most_groups) && make_blocks(lagrangian, &split);
    pool_clear(&split.pool);
    if (ok)
        return lagrangian;
    lagrangian_free(lagrangian, pool.context);
    return NULL;
}

static bool search_block(void *argument, uint32_t index, Solver *solver) {
    const Lagrangian *lagrangian = argument;
    LagrangianBlock *block = &lagrangian->blocks[index];
    uint64_t ticks = (uint64_t)((double)lagrangian->claims[index] * lagrangian->ticks_per_claim);
    block->pool.context = solver->budget.context;
    return incumbent_is_proved(&block->incumbent) ||
           branch_and_cut_run(block->tree, &block->incumbent, ticks, solver);
}

bool lagrangian_run(Lagrangian *lagrangian, Incumbent *incumbent, uint64_t ticks, Solver *solver) {
    uint64_t all_claims = 1;
    for (uint32_t i = 0; i < lagrangian->count; i++) {
        const LagrangianBlock *block = &lagrangian->blocks[i];
        lagrangian->claims[i] =
            incumbent_is_proved(&block->incumbent) ? 0 : block->graph.items.count;
        all_claims += lagrangian->claims[i];
    }
    lagrangian->ticks_per_claim = (double)ticks / (double)all_claims;
    if (!subtasks_run(solver, lagrangian->count, lagrangian->claims, search_block, lagrangian))
        return false;
    incumbent_tighten(incumbent, lagrangian_bound(lagrangian) >> lagrangian->whole_shift);
    return true;
}

int64_t lagrangian_bound(const Lagrangian *lagrangian) {
    int64_t sum = 0;
    for (uint32_t i = 0; i < lagrangian->count; i++)
        sum = least(sum + lagrangian->blocks[i].incumbent.bound,
                    MAX_TOTAL_WEIGHT >> (lagrangian->whole_shift - lagrangian->shift));
    return sum << (lagrangian->whole_shift - lagrangian->shift);
}

bool lagrangian_is_spent(const Lagrangian *lagrangian, const Incumbent *incumbent) {
    double open = 0, gap = (double)(incumbent->bound - incumbent->value) * (1 << lagrangian->shift);
    for (uint32_t i = 0; i < lagrangian->count; i++)
        open +=
            (double)(lagrangian->blocks[i].incumbent.bound - lagrangian->blocks[i].incumbent.value);
    return open <= gap / 8;
}

void lagrangian_free(Lagrangian *lagrangian, Context *context) {
    Pool all = {.context = context};
    for (uint32_t i = 0; lagrangian && i < lagrangian->count; i++)
        pool_adopt(&all, &lagrangian->blocks[i].pool);
    if (lagrangian)
        pool_adopt(&all, &lagrangian->pool);
    pool_clear(&all);
}
