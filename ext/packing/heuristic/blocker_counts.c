#include "packing/heuristic/blocker_counts.h"

#include "base/integers.h"

bool blocker_counts_create(BlockerCounts *counts, Pool *pool, const Graph *graph) {
    const Items *items = &graph->items;
    uint32_t depth = (uint32_t)greatest(bit_length(items->group_count), 2);
    *counts = (BlockerCounts){
        .graph = graph,
        .chosen = bitset_create(pool, items->count),
        .chosen_in = pool_indices(pool, items->group_count),
        .gainful = bitset_create(pool, items->count),
        .first_equal = pool_alloc(pool, items->count, sizeof(uint32_t)),
        .slices = pool_zeroed(pool, bitset_words(items->count), depth * sizeof(Word)),
        .crowded = bitset_create(pool, items->count),
        .depth = depth,
        .work = 3 * (uint64_t)items->count,
    };
    if (!context_ok(pool->context))
        return false;
    bitset_fill(counts->gainful, items->count);
    for (uint32_t i = 0; i < items->count; i++) {
        bool repeats =
            i > items->first[items->group[i]] && items->weight[i] == items->weight[i - 1];
        counts->first_equal[i] = repeats ? counts->first_equal[i - 1] : i;
    }
    return true;
}

/* Adds 1 to the counts of a row's items, or with `flip` all ones takes 1 off. */
static ALWAYS_INLINE void count(BlockerCounts *counts, BitRow row, Word flip) {
    uint32_t depth = counts->depth;
    for (uint32_t i = 0; i < row.count; i++) {
        Word *slice = counts->slices + (size_t)row.place[i] * depth;
        Word into_second = row.bits[i] & (slice[0] ^ flip), carry = into_second & (slice[1] ^ flip);
        slice[0] ^= row.bits[i];
        slice[1] ^= into_second;
        if (!carry)
            continue;
        Word crowded = 0;
        for (uint32_t k = 2; k < depth; k++) {
            Word next = carry & (slice[k] ^ flip);
            crowded |= slice[k] ^= carry;
            carry = next;
        }
        counts->crowded[row.place[i]] = crowded;
    }
    counts->work += 25 + 4 * (uint64_t)row.count;
}

void blocker_counts_set(BlockerCounts *counts, uint32_t group, uint32_t item) {
    const Graph *graph = counts->graph;
    Run siblings = graph_group(graph, group);
    uint32_t old = counts->chosen_in[group];
    counts->chosen_in[group] = item;
    if (old != NONE) {
        count(counts, graph_rivals(graph, old), ~(Word)0);
        bitset_remove(counts->chosen, old);
        bitset_add_range(counts->gainful, counts->first_equal[old], siblings.end);
        counts->value -= graph->items.weight[old];
    }
    if (item != NONE) {
        count(counts, graph_rivals(graph, item), 0);
        bitset_add(counts->chosen, item);
        bitset_remove_range(counts->gainful, counts->first_equal[item], siblings.end);
        counts->value += graph->items.weight[item];
    }
    counts->work += (siblings.end - siblings.first) / 32;
}
