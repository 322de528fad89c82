#include "solve/packing.h"

#include <string.h>

#include "base/integers.h"
#include "base/sort.h"

bool items_create(Items *items, Pool *pool, uint32_t capacity) {
    *items = (Items){
        .weight = pool_alloc(pool, capacity, sizeof *items->weight),
        .group = pool_alloc(pool, capacity, sizeof *items->group),
        .first = pool_zeroed(pool, (size_t)capacity + 1, sizeof *items->first),
    };
    return items->weight && items->group && items->first;
}

void items_add(Items *items, int64_t weight, bool begins_group) {
    items->group_count += begins_group;
    items->weight[items->count] = weight;
    items->group[items->count] = items->group_count - 1;
    items->first[items->group_count] = ++items->count;
}

int64_t items_weigh(const Items *items, const Word *chosen) {
    int64_t total = 0;
    for (uint32_t i = 0; (i = bitset_next(chosen, bitset_words(items->count), i)) != NONE; i++)
        total += items->weight[i];
    return total;
}

int64_t items_bound(const Items *items) {
    int64_t total = 0;
    for (uint32_t group = 0; group < items->group_count; group++)
        total += items->weight[items->first[group]];
    return total;
}

int64_t items_granule(const Items *items) {
    int64_t granule = 0;
    for (uint32_t i = 0; i < items->count && granule != 1; i++)
        if (!i || items->weight[i] != items->weight[i - 1])
            granule = common_divisor(items->weight[i], granule);
    return granule ? granule : 1;
}

bool packing_set_runs(Packing *packing, Pool *pool, const Layout *layout, const uint32_t *item_of) {
    const Use *uses = layout->uses.at;
    uint32_t count = packing->items.count;
    /* Counted two places on, so that filling moves each item's beginning into its place. */
    uint32_t *first = pool_zeroed(pool, (size_t)count + 2, sizeof *first);
    if (!first)
        return false;
    for (size_t i = 0; i < layout->uses.count; i++)
        if (item_of[uses[i].item] != NONE)
            first[item_of[uses[i].item] + 2]++;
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

bool packing_select(Packing *part, Pool *pool, const Packing *packing, const Word *kept,
                    uint32_t *original) {
    const Items *items = &packing->items;
    uint32_t count = 0, run_count = 0;
    for (uint32_t i = 0; (i = bitset_next(kept, bitset_words(items->count), i)) != NONE; i++) {
        original[count++] = i;
        run_count += packing->first_run[i + 1] - packing->first_run[i];
    }
    part->cell_count = packing->cell_count;
    part->first_run = pool_zeroed(pool, (size_t)count + 1, sizeof *part->first_run);
    part->runs = pool_alloc(pool, run_count, sizeof *part->runs);
    if (!part->first_run || !part->runs || !items_create(&part->items, pool, count))
        return false;
    for (uint32_t k = 0; k < count; k++) {
        uint32_t i = original[k], size = packing->first_run[i + 1] - packing->first_run[i];
        items_add(&part->items, items->weight[i],
                  !k || items->group[i] != items->group[original[k - 1]]);
        memcpy(part->runs + part->first_run[k], packing->runs + packing->first_run[i],
               size * sizeof(Run));
        part->first_run[k + 1] = part->first_run[k] + size;
    }
    return context_work(pool->context, 10 * (uint64_t)count + run_count);
}

typedef struct {
    const Packing *packing;
    Word *cells, *groups; /* those that are taken */
} Filling;

static bool fits(const Filling *filling, uint32_t item) {
    const Packing *packing = filling->packing;
    if (bitset_has(filling->groups, packing->items.group[item]))
        return false;
    for (uint32_t k = packing->first_run[item]; k < packing->first_run[item + 1]; k++)
        if (bitset_first_in(filling->cells, packing->runs[k].first, packing->runs[k].end) != NONE)
            return false;
    return true;
}

static void take(const Filling *filling, uint32_t item) {
    const Packing *packing = filling->packing;
    bitset_add(filling->groups, packing->items.group[item]);
    for (uint32_t k = packing->first_run[item]; k < packing->first_run[item + 1]; k++)
        bitset_add_range(filling->cells, packing->runs[k].first, packing->runs[k].end);
}

static const uint32_t *heaviest_first(const Items *items, Pool *pool) {
    Keyed *keyed = pool_alloc(pool, items->count, sizeof *keyed);
    uint32_t *order = pool_alloc(pool, items->count, sizeof *order);
    if (!keyed || !order)
        return NULL;
    for (uint32_t i = 0; i < items->count; i++)
        keyed[i] = (Keyed){-items->weight[i], i};
    if (!sort_by_key(pool->context, keyed, items->count, sizeof *keyed))
        return NULL;
    for (uint32_t i = 0; i < items->count; i++)
        order[i] = keyed[i].index;
    return order;
}

static bool fill(const Packing *packing, Pool *pool, const uint32_t *order, Word *chosen) {
    const Items *items = &packing->items;
    Filling filling = {packing, bitset_create(pool, packing->cell_count),
                       bitset_create(pool, items->group_count)};
    order = order ? order : heaviest_first(items, pool);
    if (!order || !filling.cells || !filling.groups)
        return false;
    for (uint32_t i = 0; (i = bitset_next(chosen, bitset_words(items->count), i)) != NONE; i++)
        take(&filling, i);
    for (uint32_t i = 0; i < items->count; i++) {
        uint32_t item = order[i];
        if (fits(&filling, item)) {
            take(&filling, item);
            bitset_add(chosen, item);
        }
        if (!context_work(pool->context,
                          10 + packing->first_run[item + 1] - packing->first_run[item]))
            return false;
    }
    return true;
}

bool packing_fill(const Packing *packing, Context *context, const uint32_t *order, Word *chosen) {
    Pool scratch = {.context = context};
    bool ok = fill(packing, &scratch, order, chosen);
    pool_clear(&scratch);
    return ok;
}
