#include "packing/presolve/folding.h"

static bool is_foldable(const Reduction *reduction, const Graph *graph, uint32_t item) {
    return reduction->weight[item] > 0 && reduction_is_single(reduction, graph, item) &&
           (!reduction->partner || reduction->partner[item] == NONE);
}

static bool find_ends(const Reduction *reduction, const Graph *graph, uint32_t middle,
                      uint32_t *ends) {
    uint32_t count = 0;
    for (BitWalk walk = bit_walk(graph_rivals(graph, middle), reduction->alive);
         bit_walk_next(&walk);) {
        if (count == 2 || !is_foldable(reduction, graph, walk.bit) ||
            reduction->weight[walk.bit] > reduction->weight[middle])
            return false;
        ends[count++] = walk.bit;
    }
    return count == 2 && !bit_row_has(graph_rivals(graph, ends[0]), ends[1]);
}

static void fold(Reduction *reduction, uint32_t middle, const uint32_t *ends, Word *chosen) {
    int64_t *weight = reduction->weight, added = weight[ends[0]] + weight[ends[1]] - weight[middle];
    reduction->banked += weight[middle];
    if (added <= 0 || !bitset_has(chosen, ends[1]))
        bitset_remove(chosen, ends[0]);
    bitset_remove(chosen, ends[1]);
    bitset_remove(chosen, middle);
    bitset_remove(reduction->alive, middle);
    weight[ends[0]] = added;
    weight[ends[1]] = 0;
    if (added > 0) {
        reduction->partner[ends[0]] = ends[1];
    } else {
        bitset_remove(reduction->alive, ends[0]);
        bitset_remove(reduction->alive, ends[1]);
    }
}

bool fold_degree_two(Reduction *reduction, Pool *pool, const Graph *graph, Word *chosen,
                     uint32_t *count) {
    size_t words = bitset_words(graph->items.count);
    *count = 0;
    for (uint32_t item = 0, ends[2]; (item = bitset_next(reduction->alive, words, item)) != NONE;
         item++) {
        if (!context_work(pool->context, 30))
            return false;
        if (!is_foldable(reduction, graph, item) || !find_ends(reduction, graph, item, ends))
            continue;
        if (!reduction->partner)
            reduction->partner = pool_indices(pool, graph->items.count);
        if (!reduction->partner || !array_push(pool, &reduction->gone, item))
            return false;
        fold(reduction, item, ends, chosen);
        ++*count;
    }
    return true;
}
