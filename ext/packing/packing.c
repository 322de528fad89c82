#include "packing/packing.h"

#include <string.h>

bool packing_set_runs(Packing *packing, Pool *pool, const Layout *layout, const uint32_t *item_of) {
    const Use *uses = layout->uses.at;
    uint32_t count = packing->items.count;
    /* Counted two places on, so that filling moves each item's beginning into its place. */
    uint32_t *first = pool_zeroed(pool, (size_t)count + 2, sizeof *first);
    if (!first)
        return false;
    for (size_t i = 0; i < layout->uses.count; i++) {
        if (item_of[uses[i].item] != NONE)
            first[item_of[uses[i].item] + 2]++;
        if (!context_work(pool->context, 3))
            return false;
    }
    for (uint32_t item = 0; item < count; item++)
        first[item + 2] += first[item + 1];
    packing->cell_count = layout->cell_count;
    packing->first_run = first;
    packing->runs = pool_alloc(pool, first[count + 1], sizeof *packing->runs);
    for (size_t i = 0; packing->runs && i < layout->uses.count; i++) {
        if (item_of[uses[i].item] != NONE)
            packing->runs[first[item_of[uses[i].item] + 1]++] = uses[i].run;
        if (!context_work(pool->context, 5))
            return false;
    }
    return packing->runs != NULL;
}

static uint32_t count_before(const Word *set, const uint32_t *before_word, uint32_t bit) {
    return before_word[bit / 64] + bit_count(set[bit / 64] & (((Word)1 << (bit % 64)) - 1));
}

static bool drop_spare_cells(Packing *packing, Pool *pool) {
    size_t words = bitset_words((size_t)packing->cell_count + 1);
    uint32_t run_count = packing->first_run[packing->items.count];
    Word *kept = bitset_create(pool, (size_t)packing->cell_count + 1);
    uint32_t *before_word = pool_alloc(pool, words, sizeof *before_word);
    if (!kept || !before_word)
        return false;
    for (uint32_t k = 0; k < run_count; k++)
        bitset_add(kept, packing->runs[k].first);
    packing->cell_count = 0;
    for (size_t word = 0; word < words; word++) {
        before_word[word] = packing->cell_count;
        packing->cell_count += bit_count(kept[word]);
    }
    for (Run *run = packing->runs; run < packing->runs + run_count; run++)
        *run = (Run){count_before(kept, before_word, run->first),
                     count_before(kept, before_word, run->end)};
    return context_work(pool->context, 10 * (uint64_t)run_count + words);
}

bool packing_select(Packing *part, Pool *pool, const Packing *packing, const uint32_t *kept,
                    uint32_t count) {
    const Items *items = &packing->items;
    part->cell_count = packing->cell_count;
    part->first_run = pool_zeroed(pool, (size_t)count + 1, sizeof *part->first_run);
    if (!part->first_run || !items_create(&part->items, pool, count))
        return false;
    for (uint32_t k = 0; k < count; k++) {
        uint32_t item = kept[k];
        items_add(&part->items, items->weight[item],
                  !k || items->group[item] != items->group[kept[k - 1]]);
        part->first_run[k + 1] =
            part->first_run[k] + packing->first_run[item + 1] - packing->first_run[item];
    }
    part->runs = pool_alloc(pool, part->first_run[count], sizeof *part->runs);
    for (uint32_t k = 0; part->runs && k < count; k++)
        memcpy(part->runs + part->first_run[k], packing->runs + packing->first_run[kept[k]],
               (part->first_run[k + 1] - part->first_run[k]) * sizeof(Run));
    return part->runs && drop_spare_cells(part, pool);
}
