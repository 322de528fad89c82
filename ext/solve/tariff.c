#include "solve/tariff.h"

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
    bit_rows_clear(&tariff->cliques);
    tariff->price.count = 0;
    tariff->total = 0;
    for (uint32_t item = 0; item < items->count; item++)
        tariff->profit[item] = items->weight[item] << tariff->shift;
}

static void add_best_profits(Tariff *tariff, const Items *items) {
    for (uint32_t group = 0; group < items->group_count; group++) {
        int64_t best = 0;
        for (uint32_t item = items->first[group]; item < items->first[group + 1]; item++)
            best = greatest(best, tariff->profit[item]);
        tariff->best[group] = best;
        tariff->total += best;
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
    add_best_profits(tariff, items);
    return true;
}

bool tariff_set(Tariff *tariff, Pool *pool, const Items *items, const BitRows *cliques,
                const double *prices, Budget *budget) {
    double scale = (double)(INT64_C(1) << tariff->shift);
    clear(tariff, items);
    for (uint32_t i = 0; i < bit_rows_count(cliques); i++) {
        int64_t price = (int64_t)lesser(greater(prices[i] * scale + 0.5, 0), (double)MAX_PRICES);
        if (!price || price > MAX_PRICES - tariff->total)
            continue;
        BitRow clique = bit_rows_get(cliques, i);
        uint64_t work = 30;
        for (BitWalk walk = bit_walk(clique, NULL); bit_walk_next(&walk); work += 2)
            tariff->profit[walk.bit] -= price;
        tariff->total += price;
        if (!bit_rows_copy(&tariff->cliques, pool, clique) ||
            !array_push(pool, &tariff->price, price))
            return false;
        if (!budget_spend(budget, work))
            break;
    }
    add_best_profits(tariff, items);
    budget_spend(budget, 2 * (uint64_t)items->count);
    return context_ok(pool->context);
}
