#include "packing/lp/relaxation.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/reals.h"
#include "packing/cuts/clique_separation.h"
#include "packing/cuts/zero_half_separation.h"
#include "packing/exact/domain.h"
#include "packing/kernels/sliced_matrix.h"
#include "packing/lp/working_lp.h"

enum { IDLE_ROUNDS = 4, ITEMS_PER_ROUND = 5 /* that a group may add */ };

bool relaxation_create(Relaxation *relaxation, Pool *pool, const Graph *graph) {
    const Items *items = &graph->items;
    *relaxation = (Relaxation){
        .pool = pool,
        .graph = graph,
        .group_price = pool_alloc(pool, items->group_count, sizeof(double)),
        .working = bitset_create(pool, items->count),
        .share = pool_zeroed(pool, items->count, sizeof(double)),
        .item_idle = pool_zeroed(pool, items->count, 1),
        .balance = 0.1 * (double)items_bound(items) / items->group_count + 1e-6,
    };
    if (!context_ok(pool->context) || !leeway_create(&relaxation->leeway, pool, items) ||
        !tariff_create(&relaxation->tariff, pool, items))
        return false;
    for (uint32_t group = 0; group < items->group_count; group++) {
        uint32_t first = items->first[group];
        relaxation->group_price[group] = (double)items->weight[first];
        relaxation->share[first] = 1;
        bitset_add(relaxation->working, first);
    }
    return true;
}

/* Both searches together add no more quotas than there are items, groups and quotas already. */
static bool has_room(const Relaxation *relaxation) {
    return (uint64_t)quotas_count(&relaxation->quotas) +
               2 * (uint64_t)relaxation->graph->items.count <
           MAX_SLICED_LINES / 2;
}

bool relaxation_cut(Relaxation *relaxation, Scrutiny scrutiny, uint64_t *random, Budget *budget) {
    Support support = {
        {.context = budget->context}, relaxation->graph,        relaxation->share,
        &relaxation->tariff,          relaxation->leeway.alive, .random = random_next(random)};
    Quotas *quotas = &relaxation->quotas;
    if (has_room(relaxation) && support_create(&support) &&
        (scrutiny.cycles <= 0 ||
         cycles_find(quotas, relaxation->pool, &support, scrutiny.cycles, budget)))
        cuts_find(quotas, relaxation->pool, &support, scrutiny.cliques, budget);
    pool_clear(&support.pool);
    return context_ok(budget->context);
}

static bool drop_idle_quotas(Relaxation *relaxation) {
    Quotas old = relaxation->quotas, *kept = &relaxation->quotas;
    *kept = relaxation->spare;
    relaxation->spare = old;
    bit_rows_clear(&kept->sets);
    kept->list.count = kept->origins.items.count = kept->origins.ends.count = 0;
    for (uint32_t i = 0; i < quotas_count(&old); i++) {
        Quota *quota = &old.list.at[i];
        quota->idle = quota->price > 0 ? 0 : quota->idle + 1;
        if (quota->idle <= IDLE_ROUNDS && !quotas_copy_one(kept, relaxation->pool, &old, i))
            return false;
    }
    return true;
}

static void drop_idle_items(Relaxation *relaxation, Run group, int64_t least_profit) {
    for (uint32_t item = group.first;
         (item = bitset_first_in(relaxation->working, item, group.end)) != NONE; item++) {
        bool is_idle =
            relaxation->share[item] <= 0 && relaxation->tariff.profit[item] < least_profit;
        relaxation->item_idle[item] = is_idle ? (uint8_t)(relaxation->item_idle[item] + 1) : 0;
        if (relaxation->item_idle[item] > IDLE_ROUNDS) {
            relaxation->item_idle[item] = 0;
            bitset_remove(relaxation->working, item);
        }
    }
}

static bool add_best_item(Relaxation *relaxation, Run group, int64_t least_profit) {
    uint32_t best = NONE;
    for (uint32_t word = group.first / 64; word * 64 < group.end; word++) {
        Word left = relaxation->leeway.alive[word] & ~relaxation->working[word] &
                    range_mask(word, group.first, group.end);
        for (; left; left &= left - 1) {
            uint32_t item = word * 64 + lowest_bit(left);
            best = relaxation->tariff.profit[item] > least_profit ? item : best;
            least_profit = greatest(least_profit, relaxation->tariff.profit[item]);
        }
    }
    if (best != NONE)
        bitset_add(relaxation->working, best);
    return best != NONE;
}

static void renew_items(Relaxation *relaxation, uint32_t group) {
    Run all = graph_group(relaxation->graph, group);
    double price =
        relaxation->group_price[group] * (double)(INT64_C(1) << relaxation->tariff.shift);
    int64_t least_profit =
        (int64_t)greater(lesser(price, (double)MAX_TOTAL_WEIGHT), (double)-MAX_TOTAL_WEIGHT);
    drop_idle_items(relaxation, all, least_profit);
    for (int added = 0; added < ITEMS_PER_ROUND && add_best_item(relaxation, all, least_profit);)
        added++;
}

bool relaxation_solve(Relaxation *relaxation, uint32_t iterations, Budget *budget) {
    const Items *items = &relaxation->graph->items;
    if (!program_iterate(relaxation, iterations, budget) || !drop_idle_quotas(relaxation) ||
        !tariff_set(&relaxation->tariff, relaxation->pool, items, &relaxation->quotas,
                    &relaxation->leeway, budget))
        return false;
    for (uint32_t group = 0; group < items->group_count; group++)
        renew_items(relaxation, group);
    budget_spend(budget, 2000 + 4 * (uint64_t)items->count);
    return true;
}

void relaxation_narrow(Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    for (uint32_t word = 0; word < bitset_words(items->count); word++) {
        Word dead = relaxation->working[word] & ~relaxation->leeway.alive[word];
        relaxation->working[word] ^= dead;
        for (; dead; dead &= dead - 1)
            relaxation->share[word * 64 + lowest_bit(dead)] = 0;
    }
    for (uint32_t group = 0; group < items->group_count; group++) {
        Run all = graph_group(relaxation->graph, group);
        if (bitset_has(relaxation->leeway.must_run, group) &&
            bitset_first_in(relaxation->working, all.first, all.end) == NONE)
            add_best_item(relaxation, all, INT64_MIN);
    }
}
