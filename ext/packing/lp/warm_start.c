#include "packing/lp/warm_start.h"

/* Exactly, since many sketches wait in memory. */
static bool make_room(Sketch *sketch, Pool *pool, const Relaxation *relaxation) {
    size_t rows = 0, words = 1, origins = 1;
    for (uint32_t i = 0; i < quotas_count(&relaxation->quotas); i++) {
        BitRow set = bit_rows_get(&relaxation->quotas.sets, i);
        if (relaxation->quotas.list.at[i].price <= 0)
            continue;
        rows++;
        origins += lists_get(&relaxation->quotas.origins, i).count;
        for (uint32_t k = 0; k < set.count; k++)
            words += (set.bits[k] & relaxation->leeway.alive[set.place[k]]) != 0;
    }
    BitRows *sets = &sketch->quotas.sets;
    sketch->bytes += rows * sizeof(Quota) + words * sizeof(Word) +
                     (2 * rows + words + origins) * sizeof(uint32_t);
    return array_reserve(pool, &sketch->quotas.list, rows) &&
           array_reserve(pool, &sketch->quotas.origins.ends, rows) &&
           array_reserve(pool, &sketch->quotas.origins.items, origins) &&
           array_reserve(pool, &sets->places.ends, rows) &&
           array_reserve(pool, &sets->places.items, words) &&
           array_reserve(pool, &sets->bits, words);
}

static void add_quota(Quotas *quotas, const Quotas *from, uint32_t i, const Word *alive) {
    BitRow set = bit_rows_get(&from->sets, i);
    List origin = lists_get(&from->origins, i);
    Lists *origins = &quotas->origins;
    memcpy(origins->items.at + origins->items.count, origin.at, origin.count * sizeof *origin.at);
    origins->items.count += origin.count;
    origins->ends.at[origins->ends.count++] = (uint32_t)origins->items.count;
    BitRows *sets = &quotas->sets;
    size_t end = sets->bits.count;
    for (uint32_t k = 0; k < set.count; k++) {
        sets->places.items.at[end] = set.place[k];
        sets->bits.at[end] = set.bits[k];
        end += (set.bits[k] & alive[set.place[k]]) != 0;
    }
    sets->bits.count = sets->places.items.count = end;
    sets->places.ends.at[sets->places.ends.count++] = (uint32_t)end;
    quotas->list.at[quotas->list.count++] = from->list.at[i];
}

bool sketch_create(Sketch *sketch, Pool *pool, const Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    const Quotas *quotas = &relaxation->quotas;
    size_t words = bitset_words(items->count);
    size_t count = bitset_count_common(relaxation->working, relaxation->working, words);
    *sketch = (Sketch){
        .group_price = pool_alloc(pool, items->group_count, sizeof(double)),
        .working = pool_alloc(pool, words, sizeof(Word)),
        .shares = pool_alloc(pool, count, sizeof(float)),
        .balance = relaxation->balance,
        .bytes = (items->group_count + words) * sizeof(Word) + count * sizeof(float),
    };
    if (!context_ok(pool->context) || !make_room(sketch, pool, relaxation))
        return false;
    memcpy(sketch->group_price, relaxation->group_price, items->group_count * sizeof(double));
    memcpy(sketch->working, relaxation->working, words * sizeof(Word));
    for (uint32_t item = 0, i = 0; (item = bitset_next(sketch->working, words, item)) != NONE;
         item++)
        sketch->shares[i++] = (float)relaxation->share[item];
    for (uint32_t i = 0; i < quotas_count(quotas); i++)
        if (quotas->list.at[i].price > 0)
            add_quota(&sketch->quotas, quotas, i, relaxation->leeway.alive);
    return true;
}

void sketch_free(Sketch *sketch, Pool *pool) {
    BitRows *sets = &sketch->quotas.sets;
    void *blocks[] = {sketch->quotas.list.at,
                      sets->places.ends.at,
                      sets->places.items.at,
                      sets->bits.at,
                      sketch->group_price,
                      sketch->working,
                      sketch->shares,
                      sketch->quotas.origins.items.at,
                      sketch->quotas.origins.ends.at};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        pool_free(pool, blocks[i]);
    *sketch = (Sketch){.bytes = 0};
}

bool sketch_restore(const Sketch *sketch, Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    size_t words = bitset_words(items->count);
    relaxation->balance = sketch->balance;
    memcpy(relaxation->group_price, sketch->group_price, items->group_count * sizeof(double));
    memcpy(relaxation->working, sketch->working, words * sizeof(Word));
    memset(relaxation->share, 0, items->count * sizeof(double));
    for (uint32_t item = 0, i = 0; (item = bitset_next(sketch->working, words, item)) != NONE;
         item++)
        relaxation->share[item] = sketch->shares[i++];
    for (uint32_t i = 0; i < quotas_count(&sketch->quotas); i++)
        if (!quotas_copy_one(&relaxation->quotas, relaxation->pool, &sketch->quotas, i))
            return false;
    return true;
}
