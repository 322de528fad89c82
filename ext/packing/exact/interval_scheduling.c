#include "packing/exact/interval_scheduling.h"

#include "base/lists.h"
#include "search/progress.h"

bool interval_scheduling_applies(const Packing *packing, const Context *context) {
    const Items *items = &packing->items;
    if (!search_option(context, OPTION_INTERVAL_SCHEDULING) ||
        items->count < (uint32_t)search_option(context, OPTION_MANY_INTERVALS) ||
        items->count != items->group_count)
        return false;
    for (uint32_t item = 0; item < items->count; item++)
        if (packing->first_run[item + 1] - packing->first_run[item] > 1)
            return false;
    return true;
}

/* An item without a run ends at 0. */
static Run run_of(const Packing *packing, uint32_t item) {
    uint32_t run = packing->first_run[item];
    return run < packing->first_run[item + 1] ? packing->runs[run] : (Run){0, 0};
}

/* For each cell, the item that ends a heaviest choice within the cells before it, or NONE. */
static uint32_t *find_last_items(const Packing *packing, Pool *pool) {
    size_t end_count = (size_t)packing->cell_count + 1;
    uint32_t *ends = pool_alloc(pool, packing->items.count, sizeof *ends);
    uint32_t *last = pool_indices(pool, end_count);
    int64_t *best = pool_zeroed(pool, end_count, sizeof *best);
    Lists ending = {0};
    for (uint32_t item = 0; ends && item < packing->items.count; item++)
        ends[item] = run_of(packing, item).end;
    if (!context_ok(pool->context) ||
        !lists_group(&ending, pool, ends, packing->items.count, (uint32_t)end_count))
        return NULL;
    for (uint32_t end = 1; end < end_count; end++) {
        List items = lists_get(&ending, end);
        best[end] = best[end - 1];
        last[end] = last[end - 1];
        for (const uint32_t *item = items.at; item < items.at + items.count; item++) {
            int64_t with = best[run_of(packing, *item).first] + packing->items.weight[*item];
            if (with > best[end]) {
                best[end] = with;
                last[end] = *item;
            }
        }
        if (!context_work(pool->context, 5 + 10 * (uint64_t)items.count))
            return NULL;
    }
    return last;
}

bool interval_scheduling_solve(const Packing *packing, Context *context, Incumbent *incumbent) {
    Pool pool = {.context = context};
    search_count(context, COUNTER_INTERVALS, packing->items.count);
    const uint32_t *last = find_last_items(packing, &pool);
    for (uint32_t end = packing->cell_count; last && last[end] != NONE;
         end = run_of(packing, last[end]).first)
        bitset_add(incumbent->chosen, last[end]);
    pool_clear(&pool);
    if (!context_ok(context) || !packing_fill(packing, context, NULL, incumbent->chosen))
        return false;
    incumbent->value = incumbent->bound = items_weigh(&packing->items, incumbent->chosen);
    return true;
}
