#include "packing/packing.h"

#include <string.h>

#include "base/integers.h"
#include "base/sort.h"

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

void cells_take(Word *taken, const Packing *packing, uint32_t item) {
    for (uint32_t k = packing->first_run[item]; k < packing->first_run[item + 1]; k++)
        bitset_add_range(taken, packing->runs[k].first, packing->runs[k].end);
}

void cells_release(Word *taken, const Packing *packing, uint32_t item) {
    for (uint32_t k = packing->first_run[item]; k < packing->first_run[item + 1]; k++)
        bitset_remove_range(taken, packing->runs[k].first, packing->runs[k].end);
}

bool cells_are_free(const Word *taken, const Packing *packing, uint32_t item) {
    for (uint32_t k = packing->first_run[item]; k < packing->first_run[item + 1]; k++)
        if (bitset_first_in(taken, packing->runs[k].first, packing->runs[k].end) != NONE)
            return false;
    return true;
}

uint64_t cells_extra_work(const Packing *packing, uint32_t item) {
    uint64_t work = 0;
    for (uint32_t k = packing->first_run[item]; k < packing->first_run[item + 1]; k++)
        work += (packing->runs[k].end - packing->runs[k].first) / 64;
    return work;
}

static bool work_on(const Packing *packing, uint32_t item, Context *context) {
    return context_work(
        context, 10 + 2 * (uint64_t)(packing->first_run[item + 1] - packing->first_run[item]));
}

Word *cells_of_choice(Pool *pool, const Packing *packing, const Word *chosen) {
    size_t words = bitset_words(packing->items.count);
    Word *taken = bitset_create(pool, packing->cell_count);
    for (uint32_t item = 0; taken && (item = bitset_next(chosen, words, item)) != NONE; item++) {
        cells_take(taken, packing, item);
        if (!work_on(packing, item, pool->context))
            return NULL;
    }
    return taken;
}

static bool fill(const Packing *packing, Pool *pool, const uint32_t *given, Word *chosen) {
    const Items *items = &packing->items;
    Word *taken = cells_of_choice(pool, packing, chosen),
         *groups = bitset_create(pool, items->group_count);
    Keyed *order = pool_alloc(pool, items->count, sizeof *order);
    uint32_t count = 0;
    if (!context_ok(pool->context))
        return false;
    for (uint32_t item = 0; (item = bitset_next(chosen, bitset_words(items->count), item)) != NONE;
         item++)
        bitset_add(groups, items->group[item]);
    for (uint32_t i = 0; i < items->count && context_work(pool->context, 3); i++) {
        uint32_t item = given ? given[i] : i;
        if (!bitset_has(groups, items->group[item]))
            order[count++] = (Keyed){given ? 0 : -items->weight[item], item};
    }
    if (!context_ok(pool->context) || !sort_by_key(pool->context, order, count, sizeof *order))
        return false;
    for (uint32_t i = 0; i < count && work_on(packing, order[i].index, pool->context); i++) {
        uint32_t item = order[i].index;
        if (bitset_has(groups, items->group[item]) ||
            !context_work(pool->context, cells_extra_work(packing, item)) ||
            !cells_are_free(taken, packing, item))
            continue;
        cells_take(taken, packing, item);
        bitset_add(groups, items->group[item]);
        bitset_add(chosen, item);
    }
    return context_ok(pool->context);
}

bool packing_fill(const Packing *packing, Context *context, const uint32_t *order, Word *chosen) {
    Pool scratch = {.context = context};
    bool ok = fill(packing, &scratch, order, chosen);
    pool_clear(&scratch);
    return ok;
}

static uint32_t *count_users(const Packing *packing, Pool *pool) {
    uint32_t *users = pool_zeroed(pool, (size_t)packing->cell_count + 1, sizeof *users);
    for (uint32_t k = 0; users && k < packing->first_run[packing->items.count]; k++) {
        users[packing->runs[k].first]++;
        users[packing->runs[k].end]--;
        if (!context_work(pool->context, 3))
            return NULL;
    }
    for (uint32_t cell = 1; users && cell < packing->cell_count; cell++)
        users[cell] += users[cell - 1];
    return users;
}

/* Among the first cells of its runs. NONE if it has no run. */
static uint32_t busiest_cell(const Packing *packing, const uint32_t *users, uint32_t item) {
    uint32_t busiest = NONE;
    for (uint32_t k = packing->first_run[item]; k < packing->first_run[item + 1]; k++)
        if (busiest == NONE || users[packing->runs[k].first] > users[busiest])
            busiest = packing->runs[k].first;
    return busiest;
}

bool cells_bound(const Packing *packing, Context *context, int64_t *bound) {
    Pool pool = {.context = context};
    const uint32_t *users = count_users(packing, &pool);
    int64_t *heaviest = pool_zeroed(&pool, packing->cell_count, sizeof *heaviest);
    *bound = 0;
    for (uint32_t item = 0; item < packing->items.count && context_ok(context); item++) {
        uint32_t cell = busiest_cell(packing, users, item);
        int64_t alone = 0, *counted = cell == NONE ? &alone : &heaviest[cell];
        int64_t added = greatest(packing->items.weight[item] - *counted, 0);
        *counted += added;
        *bound = least(*bound + added, MAX_TOTAL_WEIGHT);
        work_on(packing, item, context);
    }
    pool_clear(&pool);
    return context_ok(context);
}
