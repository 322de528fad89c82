#include "packing/decompose/weight_split.h"

#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"

enum { MOST_FRACTION_BITS = 10 };

typedef struct {
    WeightSplit *split;
    Pool *pool;
    Budget *budget;
    Lists groups_of; /* by block */
    int64_t *left;   /* by item: what it has not paid to another block than its own */
    int64_t *paid;   /* by item, to the block that is being made; 0 between blocks */
    RowDraft members;
} Splitter;

int64_t weight_split_price(const WeightSplit *split, uint32_t cut) {
    double price = split->whole->cuts.list.at[cut].price * (double)(1 << split->shift);
    return (int64_t)lesser(price + 0.5, (double)MAX_TOTAL_WEIGHT);
}

/* The items of other blocks pay for a block's cuts, as far as their weights go. */
static bool charge(Splitter *state, uint32_t block) {
    const WeightSplit *split = state->split;
    List cuts = lists_get(&split->cuts_of, block);
    for (uint32_t i = 0; i < cuts.count; i++) {
        int64_t price = weight_split_price(split, cuts.at[i]);
        uint64_t work = 20;
        for (BitWalk walk = bit_walk(bit_rows_get(&split->whole->cuts.sets, cuts.at[i]), NULL);
             bit_walk_next(&walk); work += 3) {
            if (weight_split_owner(split, walk.bit) == block)
                continue;
            int64_t paid = least(price, state->left[walk.bit]);
            state->left[walk.bit] -= paid;
            state->paid[walk.bit] += paid;
            row_draft_add(&state->members, walk.bit);
        }
        if (!budget_spend(state->budget, work))
            return false;
    }
    return true;
}

static bool list_items(Splitter *state, uint32_t block, Indices *items) {
    const Graph *graph = state->split->whole->graph;
    List groups = lists_get(&state->groups_of, block);
    RowDraft *members = &state->members;
    for (uint32_t i = 0; i < groups.count; i++) {
        Run all = graph_group(graph, groups.at[i]);
        for (uint32_t item = all.first; item < all.end; item++) {
            row_draft_add(members, item);
            row_draft_add_row(members, graph_rivals(graph, item));
            if (!budget_spend(state->budget, 20 + graph_rivals(graph, item).count))
                return false;
        }
    }
    if (!sort_indices(state->pool->context, members->touched, members->count))
        return false;
    for (uint32_t i = 0; i < members->count; i++)
        for (Word left = members->set[members->touched[i]]; left; left &= left - 1)
            if (!array_push(state->pool, items, members->touched[i] * 64 + lowest_bit(left)))
                return false;
    row_draft_clear(members);
    return true;
}

static bool make_block(Splitter *state, uint32_t number, const Word *chosen) {
    BlockWeights *block = &state->split->blocks[number];
    if (!charge(state, number) || !list_items(state, number, &block->items))
        return false;
    block->weight = pool_alloc(state->pool, block->items.count, sizeof *block->weight);
    block->chosen = bitset_create(state->pool, block->items.count);
    if (!block->weight || !block->chosen)
        return false;
    for (uint32_t i = 0; i < block->items.count; i++) {
        uint32_t item = block->items.at[i];
        block->weight[i] = state->paid[item];
        state->paid[item] = 0;
        if (bitset_has(chosen, item))
            bitset_add(block->chosen, i);
    }
    return budget_spend(state->budget, 8 * block->items.count);
}

static bool make_blocks(Splitter *state, const Word *chosen) {
    const WeightSplit *split = state->split;
    const Items *items = &split->whole->graph->items;
    for (uint32_t item = 0; item < items->count; item++)
        state->left[item] = items->weight[item] << split->shift;
    for (uint32_t number = 0; number < split->partition.count; number++)
        if (!make_block(state, number, chosen))
            return false;
    for (uint32_t number = 0; number < split->partition.count; number++) {
        const BlockWeights *block = &split->blocks[number];
        for (uint32_t i = 0; i < block->items.count; i++)
            if (weight_split_owner(split, block->items.at[i]) == number)
                block->weight[i] = state->left[block->items.at[i]];
    }
    return true;
}

bool weight_split_create(WeightSplit *split, Pool *pool, const Relaxation *whole,
                         const Word *chosen, uint32_t most_groups, Budget *budget) {
    const Items *items = &whole->graph->items;
    uint32_t cut_count = cut_pool_count(&whole->cuts);
    *split = (WeightSplit){whole, .shift = (unsigned)least(whole->dual.shift, MOST_FRACTION_BITS)};
    BlockPartition *partition = &split->partition;
    if (!partition_create(partition, pool, whole, most_groups, budget))
        return false;
    for (uint32_t cut = 0; cut < cut_count; cut++)
        partition->of_cut[cut] = (uint32_t)least(partition->of_cut[cut], partition->count);
    Splitter state = {split, pool, budget, .left = pool_alloc(pool, items->count, sizeof(int64_t)),
                      .paid = pool_zeroed(pool, items->count, sizeof(int64_t))};
    split->blocks = pool_zeroed(pool, partition->count, sizeof *split->blocks);
    return context_ok(pool->context) && row_draft_create(&state.members, pool, items->count) &&
           lists_group(&state.groups_of, pool, partition->of_group, items->group_count,
                       partition->count) &&
           lists_group(&split->cuts_of, pool, partition->of_cut, cut_count, partition->count + 1) &&
           make_blocks(&state, chosen);
}
