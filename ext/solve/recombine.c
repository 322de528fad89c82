#include "solve/recombine.h"

static void take_heavier_side(const Items *items, Answer *answer, List cluster) {
    int64_t gain = 0;
    for (uint32_t i = 0; i < cluster.count; i++) {
        uint32_t item = cluster.at[i];
        gain += bitset_has(answer->chosen, item) ? -items->weight[item] : items->weight[item];
    }
    if (gain < 0)
        return;
    answer->value += gain;
    for (uint32_t i = 0; i < cluster.count; i++)
        answer->chosen[cluster.at[i] / 64] ^= (Word)1 << (cluster.at[i] % 64);
}

bool recombine(const Graph *graph, Answer *answer, const Word *other, Context *context) {
    Pool pool = {.context = context};
    Word *differing = bitset_create(&pool, graph->items.count);
    for (size_t i = 0; differing && i < bitset_words(graph->items.count); i++)
        differing[i] = answer->chosen[i] ^ other[i];
    Lists clusters;
    bool ok = differing && graph_components(&clusters, &pool, graph, differing);
    for (uint32_t i = 0; ok && i < lists_count(&clusters); i++)
        take_heavier_side(&graph->items, answer, lists_get(&clusters, i));
    pool_clear(&pool);
    return ok;
}
