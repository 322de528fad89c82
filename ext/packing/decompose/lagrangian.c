#include "packing/decompose/lagrangian.h"

#include "base/integers.h"
#include "packing/decompose/dual_decomposition.h"
#include "packing/exact/branch_and_cut.h"
#include "packing/lp/root_cut_loop.h"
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

/* For the relaxation of a block whose weights have left the prices behind. */
enum { CATCH_UP_ROUNDS = 24 };

typedef struct {
    WeightSplit split;
    Solver *solver;
    int64_t weight_gcd; /* of the whole */
    size_t bytes_per_item;
    Pool pool;
    Indices items; /* of the block that is being made, */
    Word *members; /* and the same as a set */
    uint32_t *new_number;
} BlockMaker;

static bool inherit_cut(BlockMaker *maker, Relaxation *own, uint32_t cut, RowDraft *levels) {
    const CutPool *cuts = &maker->split.whole->cuts;
    uint32_t capacity = cuts->list.at[cut].capacity;
    const Word *members = maker->members;
    for (BitWalk walk = bit_walk(bit_rows_get(&cuts->sets, cut), members); bit_walk_next(&walk);) {
        RowDraft *level = levels;
        while (bitset_has(level->set, maker->new_number[walk.bit]))
            level++;
        row_draft_add(level, maker->new_number[walk.bit]);
    }
    if (!levels->count)
        return true;
    List origin = lists_get(&cuts->origins, cut);
    for (uint32_t i = 0; i < origin.count; i++) {
        uint32_t item = origin.at[i] >> MAX_CYCLE_LENGTH;
        if (bitset_has(members, item) && !lists_add(&own->cuts.origins, own->pool,
                                                    maker->new_number[item] << MAX_CYCLE_LENGTH |
                                                        origin.at[i] % (1U << MAX_CYCLE_LENGTH)))
            return false;
    }
    if (!cut_pool_add_levels(&own->cuts, own->pool, levels, capacity))
        return false;
    own->cuts.list.at[cut_pool_count(&own->cuts) - 1].price =
        (double)weight_split_price(&maker->split, cut);
    return true;
}

/* Unless the weights have moved, the block's part of the relaxation is an optimum of its own. */
static bool inherit(BlockMaker *maker, uint32_t block, Relaxation *own) {
    const Relaxation *whole = maker->split.whole;
    const Items *items = &own->graph->items;
    double scale = (double)(1 << maker->split.shift);
    RowDraft levels[MAX_CYCLE_LENGTH / 2];
    own->primal_weight = whole->primal_weight * scale;
    for (uint32_t i = 0; i < items->count; i++) {
        uint32_t item = maker->items.at[i], group = whole->graph->items.group[item];
        own->share[i] = whole->share[item];
        if (bitset_has(whole->working, item))
            bitset_add(own->working, i);
        own->group_price[items->group[i]] =
            maker->split.partition.of_group[group] == block ? whole->group_price[group] * scale : 0;
    }
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        if (!row_draft_create(&levels[i], own->pool, items->count))
            return false;
    List cuts = lists_get(&maker->split.cuts_of, block);
    for (uint32_t i = 0; i < cuts.count; i++)
        if (!inherit_cut(maker, own, cuts.at[i], levels))
            return false;
    return dual_bound_set(&own->dual, own->pool, items, &own->cuts, &own->domain,
                          &maker->solver->budget);
}

static bool catch_up(BlockMaker *maker, Relaxation *own) {
    for (uint32_t round = 0; maker->split.has_moved && round < CATCH_UP_ROUNDS; round++)
        if (!root_cut_loop_advance(own, CATCH_UP_ROUNDS + round, true, maker->solver))
            return false;
    return true;
}

static bool plant_tree(LagrangianBlock *block, BlockMaker *maker, uint32_t number,
                       const int64_t *whole_weight) {
    Pool scratch = {.context = block->pool.context};
    Relaxation own;
    if (relaxation_create(&own, &scratch, &block->graph) && inherit(maker, number, &own) &&
        catch_up(maker, &own)) {
        incumbent_tighten(&block->incumbent, own.dual.total >> own.dual.shift);
        block->tree = branch_and_cut_create(&block->pool, &own,
                                            (BranchingWeights){whole_weight, maker->weight_gcd},
                                            maker->bytes_per_item * block->graph.items.count);
    }
    bool ok = block->tree && branch_and_cut_plan_probes(block->tree, &own);
    pool_clear(&scratch);
    return ok;
}

/* The graph is induced with the whole weights, so that its items stay in their order. */
static bool fill_block(LagrangianBlock *block, BlockMaker *maker, uint32_t number) {
    const Graph *graph = maker->split.whole->graph;
    const BlockWeights *share = &maker->split.blocks[number];
    List items = {maker->items.at, (uint32_t)maker->items.count};
    Subset subset = {items, maker->members, graph->items.weight, maker->new_number, NULL};
    int64_t *weight = pool_alloc(&block->pool, items.count, sizeof *weight);
    uint32_t *places = pool_alloc(&maker->pool, items.count, sizeof *places);
    if (!weight || !places ||
        !graph_induce(&block->graph, &block->pool, graph, &subset, &maker->solver->budget))
        return false;
    const int64_t *whole_weight = block->graph.items.weight;
    block->graph.items.weight = weight;
    for (uint32_t place = 0, i = 0; place < share->items.count; place++) {
        if (share->weight[place]) {
            weight[i] = share->weight[place];
            places[i++] = place;
        }
    }
    return incumbent_restrict(&block->incumbent, &block->pool, &block->graph.items, places,
                              share->chosen) &&
           plant_tree(block, maker, number, whole_weight);
}

/* Of the items that have a weight in it. */
static bool make_block(LagrangianBlock *block, BlockMaker *maker, uint32_t number) {
    const BlockWeights *share = &maker->split.blocks[number];
    Indices *items = &maker->items;
    block->pool.context = maker->pool.context;
    while (items->count)
        bitset_remove(maker->members, items->at[--items->count]);
    for (uint32_t place = 0; place < share->items.count; place++)
        if (share->weight[place])
            bitset_add(maker->members, items->at[items->count++] = share->items.at[place]);
    return !items->count || fill_block(block, maker, number);
}

static bool make_blocks(Lagrangian *lagrangian, BlockMaker *maker) {
    Pool *pool = &lagrangian->pool;
    uint32_t count = maker->split.partition.count;
    uint32_t item_count = maker->split.whole->graph->items.count;
    search_count(pool->context, COUNTER_LAGRANGIAN_BLOCKS, count);
    lagrangian->shift = maker->split.shift;
    lagrangian->blocks = pool_zeroed(pool, count, sizeof(LagrangianBlock));
    lagrangian->claims = pool_alloc(pool, count, sizeof(uint64_t));
    maker->members = bitset_create(&maker->pool, item_count);
    maker->new_number = pool_alloc(&maker->pool, item_count, sizeof(uint32_t));
    bool ok = context_ok(pool->context) && array_reserve(&maker->pool, &maker->items, item_count);
    while (ok && lagrangian->count < count) {
        uint32_t block = lagrangian->count++;
        ok = make_block(&lagrangian->blocks[block], maker, block);
    }
    return ok;
}

Lagrangian *lagrangian_create(const Relaxation *relaxation, Incumbent *incumbent,
                              uint32_t most_groups, size_t most_bytes, int64_t ticks_ahead,
                              Solver *solver) {
    Pool pool = {.context = solver->budget.context};
    Lagrangian *lagrangian = pool_alloc(&pool, 1, sizeof *lagrangian);
    if (!lagrangian)
        return NULL;
    *lagrangian = (Lagrangian){pool, .whole_shift = relaxation->dual.shift};
    /* An item is in about two blocks. */
    size_t bytes = most_bytes / relaxation->graph->items.count / 2;
    BlockMaker maker = {.solver = solver, incumbent->weight_gcd, bytes, {.context = pool.context}};
    bool ok = weight_split_create(&maker.split, &maker.pool, relaxation, incumbent->chosen,
                                  most_groups, &solver->budget) &&
              (!dual_decomposition_pays(&relaxation->graph->items, solver, ticks_ahead) ||
               dual_decomposition_run(&maker.split, incumbent, solver)) &&
              make_blocks(lagrangian, &maker);
    pool_clear(&maker.pool);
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
