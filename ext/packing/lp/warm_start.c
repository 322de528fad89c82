#include "packing/lp/warm_start.h"

/* Exactly, since many warm starts wait in memory. */
static bool make_room(WarmStart *start, Pool *pool, const Relaxation *relaxation) {
    size_t rows = 0, words = 1, origins = 1;
    for (uint32_t i = 0; i < cut_pool_count(&relaxation->cuts); i++) {
        BitRow set = bit_rows_get(&relaxation->cuts.sets, i);
        if (relaxation->cuts.list.at[i].price <= 0)
            continue;
        rows++;
        origins += lists_get(&relaxation->cuts.origins, i).count;
        for (uint32_t k = 0; k < set.count; k++)
            words += (set.bits[k] & relaxation->domain.alive[set.place[k]]) != 0;
    }
    BitRows *sets = &start->cuts.sets;
    start->bytes += rows * sizeof(PooledCut) + words * sizeof(Word) +
                    (2 * rows + words + origins) * sizeof(uint32_t);
    return array_reserve(pool, &start->cuts.list, rows) &&
           array_reserve(pool, &start->cuts.origins.ends, rows) &&
           array_reserve(pool, &start->cuts.origins.items, origins) &&
           array_reserve(pool, &sets->places.ends, rows) &&
           array_reserve(pool, &sets->places.items, words) &&
           array_reserve(pool, &sets->bits, words);
}

static void add_cut(CutPool *cuts, const CutPool *from, uint32_t i, const Word *alive) {
    BitRow set = bit_rows_get(&from->sets, i);
    List origin = lists_get(&from->origins, i);
    Lists *origins = &cuts->origins;
    memcpy(origins->items.at + origins->items.count, origin.at, origin.count * sizeof *origin.at);
    origins->items.count += origin.count;
    origins->ends.at[origins->ends.count++] = (uint32_t)origins->items.count;
    BitRows *sets = &cuts->sets;
    size_t end = sets->bits.count;
    for (uint32_t k = 0; k < set.count; k++) {
        sets->places.items.at[end] = set.place[k];
        sets->bits.at[end] = set.bits[k];
        end += (set.bits[k] & alive[set.place[k]]) != 0;
    }
    sets->bits.count = sets->places.items.count = end;
    sets->places.ends.at[sets->places.ends.count++] = (uint32_t)end;
    cuts->list.at[cuts->list.count++] = from->list.at[i];
}

bool warm_start_create(WarmStart *start, Pool *pool, const Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    const CutPool *cuts = &relaxation->cuts;
    size_t words = bitset_words(items->count);
    size_t count = bitset_count_common(relaxation->working, relaxation->working, words);
    *start = (WarmStart){
        .group_price = pool_alloc(pool, items->group_count, sizeof(double)),
        .working = pool_alloc(pool, words, sizeof(Word)),
        .shares = pool_alloc(pool, count, sizeof(float)),
        .primal_weight = relaxation->primal_weight,
        .bytes = (items->group_count + words) * sizeof(Word) + count * sizeof(float),
    };
    if (!context_ok(pool->context) || !make_room(start, pool, relaxation))
        return false;
    memcpy(start->group_price, relaxation->group_price, items->group_count * sizeof(double));
    memcpy(start->working, relaxation->working, words * sizeof(Word));
    for (uint32_t item = 0, i = 0; (item = bitset_next(start->working, words, item)) != NONE;
         item++)
        start->shares[i++] = (float)relaxation->share[item];
    for (uint32_t i = 0; i < cut_pool_count(cuts); i++)
        if (cuts->list.at[i].price > 0)
            add_cut(&start->cuts, cuts, i, relaxation->domain.alive);
    return true;
}

void warm_start_free(WarmStart *start, Pool *pool) {
    BitRows *sets = &start->cuts.sets;
    Lists *origins = &start->cuts.origins;
    void *blocks[] = {start->cuts.list.at, sets->places.ends.at, sets->places.items.at,
                      sets->bits.at,       origins->items.at,    origins->ends.at,
                      start->group_price,  start->working,       start->shares};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        pool_free(pool, blocks[i]);
    *start = (WarmStart){.bytes = 0};
}

bool warm_start_restore(const WarmStart *start, Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    size_t words = bitset_words(items->count);
    relaxation->primal_weight = start->primal_weight;
    memcpy(relaxation->group_price, start->group_price, items->group_count * sizeof(double));
    memcpy(relaxation->working, start->working, words * sizeof(Word));
    memset(relaxation->share, 0, items->count * sizeof(double));
    for (uint32_t item = 0, i = 0; (item = bitset_next(start->working, words, item)) != NONE;
         item++)
        relaxation->share[item] = start->shares[i++];
    for (uint32_t i = 0; i < cut_pool_count(&start->cuts); i++)
        if (!cut_pool_copy_one(&relaxation->cuts, relaxation->pool, &start->cuts, i))
            return false;
    return true;
}
