#include "packing/lp/dual_bound.h"

#include "base/integers.h"
#include "base/reals.h"

enum { MOST_SHIFT = 24 };

/* Prices that would take the sum past this are left out, which only weakens the bound. */
#define MAX_PRICES (2 * MAX_TOTAL_WEIGHT)

unsigned tariff_shift(const Items *items) {
    int room = (int)bit_length(MAX_TOTAL_WEIGHT) - 1 - (int)bit_length((Word)items_bound(items));
    return (unsigned)least(greatest(room, 0), MOST_SHIFT);
}

static void clear(Tariff *tariff, const Items *items) {
    bit_rows_clear(&tariff->sets);
    tariff->price.count = 0;
    tariff->total = 0;
    tariff->has_cycles = false;
    for (uint32_t item = 0; item < items->count; item++)
        tariff->profit[item] = items->weight[item] << tariff->shift;
}

/* A total below 0 says that nothing is allowed; it need not say so any louder. */
static void add_best_profits(Tariff *tariff, const Items *items, const Leeway *leeway) {
    for (uint32_t group = 0; group < items->group_count; group++) {
        int64_t best = leeway && bitset_has(leeway->must_run, group) ? -MAX_PRICES : 0;
        for (uint32_t item = items->first[group]; item < items->first[group + 1]; item++)
            best = greatest(best, !leeway || bitset_has(leeway->alive, item) ? tariff->profit[item]
                                                                             : best);
        tariff->best[group] = best;
        tariff->total = greatest(tariff->total + best, -MAX_PRICES);
    }
}

bool tariff_create(Tariff *tariff, Pool *pool, const Items *items) {
    *tariff = (Tariff){
        .shift = tariff_shift(items),
        .profit = pool_alloc(pool, items->count, sizeof(int64_t)),
        .best = pool_alloc(pool, items->group_count, sizeof(int64_t)),
    };
    if (!tariff->profit || !tariff->best)
        return false;
    clear(tariff, items);
    add_best_profits(tariff, items, NULL);
    return true;
}

bool tariff_set(Tariff *tariff, Pool *pool, const Items *items, const Quotas *quotas,
                const Leeway *leeway, Budget *budget) {
    double scale = (double)(INT64_C(1) << tariff->shift);
    clear(tariff, items);
    for (uint32_t i = 0; i < quotas_count(quotas); i++) {
        Quota quota = quotas->list.at[i];
        int64_t price = (int64_t)lesser(greater(quota.price * scale + 0.5, 0), (double)MAX_PRICES);
        if (!price || price > (MAX_PRICES - tariff->total) / quota.capacity)
            continue;
        BitRow set = bit_rows_get(&quotas->sets, i);
        uint64_t work = 30;
        for (BitWalk walk = bit_walk(set, leeway->alive); bit_walk_next(&walk); work += 2)
            tariff->profit[walk.bit] -= price;
        tariff->total += price * quota.capacity;
        tariff->has_cycles |= quota.capacity > 1;
        if (!bit_rows_copy(&tariff->sets, pool, set) || !array_push(pool, &tariff->price, price))
            return false;
        if (!budget_spend(budget, work))
            break;
    }
    add_best_profits(tariff, items, leeway);
    budget_spend(budget, 2 * (uint64_t)items->count);
    return context_ok(pool->context);
}

bool tariff_copy(Tariff *to, Pool *pool, const Items *items, const Tariff *from) {
    memcpy(to->profit, from->profit, items->count * sizeof *to->profit);
    memcpy(to->best, from->best, items->group_count * sizeof *to->best);
    to->total = from->total;
    bit_rows_clear(&to->sets);
    to->price.count = 0;
    to->has_cycles = from->has_cycles;
    for (uint32_t i = 0; i < from->price.count; i++)
        if (!bit_rows_copy(&to->sets, pool, bit_rows_get(&from->sets, i)) ||
            !array_push(pool, &to->price, from->price.at[i]))
            return false;
    return true;
}
