#include "packing/presolve/folding.h"

static bool is_foldable(const Presolve *presolve, const Graph *graph, uint32_t item) {
    return presolve->weight[item] > 0 && presolve_is_single(presolve, graph, item) &&
           (!presolve->partner || presolve->partner[item] == NONE);
}

static bool find_ends(const Presolve *presolve, const Graph *graph, uint32_t middle,
                      uint32_t *ends) {
    uint32_t count = 0;
    for (BitWalk walk = bit_walk(graph_rivals(graph, middle), presolve->alive);
         bit_walk_next(&walk);) {
        if (count == 2 || !is_foldable(presolve, graph, walk.bit) ||
            presolve->weight[walk.bit] > presolve->weight[middle])
            return false;
        ends[count++] = walk.bit;
    }
    return count == 2 && !bit_row_has(graph_rivals(graph, ends[0]), ends[1]);
}

static void fold(Presolve *presolve, uint32_t middle, const uint32_t *ends, Word *chosen) {
    int64_t *weight = presolve->weight, added = weight[ends[0]] + weight[ends[1]] - weight[middle];
    presolve->offset += weight[middle];
    if (added <= 0 || !bitset_has(chosen, ends[1]))
        bitset_remove(chosen, ends[0]);
    bitset_remove(chosen, ends[1]);
    bitset_remove(chosen, middle);
    bitset_remove(presolve->alive, middle);
    weight[ends[0]] = added;
    weight[ends[1]] = 0;
    if (added > 0) {
        presolve->partner[ends[0]] = ends[1];
    } else {
        bitset_remove(presolve->alive, ends[0]);
        bitset_remove(presolve->alive, ends[1]);
    }
}

bool fold_degree_two(Presolve *presolve, Pool *pool, const Graph *graph, Word *chosen,
                     uint32_t *count) {
    size_t words = bitset_words(graph->items.count);
    *count = 0;
    for (uint32_t item = 0, ends[2]; (item = bitset_next(presolve->alive, words, item)) != NONE;
         item++) {
        if (!context_work(pool->context, 30))
            return false;
        if (!is_foldable(presolve, graph, item) || !find_ends(presolve, graph, item, ends))
            continue;
        if (!presolve->partner)
            presolve->partner = pool_indices(pool, graph->items.count);
        if (!presolve->partner || !array_push(pool, &presolve->gone, item))
            return false;
        fold(presolve, item, ends, chosen);
        ++*count;
    }
    return true;
}
