#include "packing/lp/dual_bound.h"

#include "base/integers.h"
#include "base/reals.h"

enum { MOST_SHIFT = 24 };

/* Prices that would take the sum past this are left out, which only weakens the bound. */
#define MAX_PRICES (2 * MAX_TOTAL_WEIGHT)

unsigned dual_bound_shift(const Items *items) {
    int room = (int)bit_length(MAX_TOTAL_WEIGHT) - 1 - (int)bit_length((Word)items_bound(items));
    return (unsigned)least(greatest(room, 0), MOST_SHIFT);
}

static void clear(DualBound *dual, const Items *items) {
    bit_rows_clear(&dual->sets);
    dual->price.count = 0;
    dual->total = 0;
    dual->has_cycles = false;
    for (uint32_t item = 0; item < items->count; item++)
        dual->reduced_cost[item] = items->weight[item] << dual->shift;
}

/* A total below 0 says that nothing is allowed; it need not say so any louder. */
static void add_best_reduced_costs(DualBound *dual, const Items *items, const Domain *domain) {
    for (uint32_t group = 0; group < items->group_count; group++) {
        int64_t best = domain && bitset_has(domain->must_run, group) ? -MAX_PRICES : 0;
        for (uint32_t item = items->first[group]; item < items->first[group + 1]; item++)
            best = greatest(
                best, !domain || bitset_has(domain->alive, item) ? dual->reduced_cost[item] : best);
        dual->best[group] = best;
        dual->total = greatest(dual->total + best, -MAX_PRICES);
    }
}

bool dual_bound_create(DualBound *dual, Pool *pool, const Items *items) {
    *dual = (DualBound){
        .shift = dual_bound_shift(items),
        .reduced_cost = pool_alloc(pool, items->count, sizeof(int64_t)),
        .best = pool_alloc(pool, items->group_count, sizeof(int64_t)),
    };
    if (!dual->reduced_cost || !dual->best)
        return false;
    clear(dual, items);
    add_best_reduced_costs(dual, items, NULL);
    return true;
}

bool dual_bound_set(DualBound *dual, Pool *pool, const Items *items, const CutPool *cuts,
                    const Domain *domain, Budget *budget) {
    double scale = (double)(INT64_C(1) << dual->shift);
    clear(dual, items);
    for (uint32_t i = 0; i < cut_pool_count(cuts); i++) {
        PooledCut cut = cuts->list.at[i];
        int64_t price = (int64_t)lesser(greater(cut.price * scale + 0.5, 0), (double)MAX_PRICES);
        if (!price || price > (MAX_PRICES - dual->total) / cut.capacity)
            continue;
        BitRow set = bit_rows_get(&cuts->sets, i);
        uint64_t work = 30;
        for (BitWalk walk = bit_walk(set, domain->alive); bit_walk_next(&walk); work += 2)
            dual->reduced_cost[walk.bit] -= price;
        dual->total += price * cut.capacity;
        dual->has_cycles |= cut.capacity > 1;
        if (!bit_rows_copy(&dual->sets, pool, set) || !array_push(pool, &dual->price, price))
            return false;
        if (!budget_spend(budget, work))
            break;
    }
    add_best_reduced_costs(dual, items, domain);
    budget_spend(budget, 2 * (uint64_t)items->count);
    return context_ok(pool->context);
}

bool dual_bound_copy(DualBound *to, Pool *pool, const Items *items, const DualBound *from) {
    memcpy(to->reduced_cost, from->reduced_cost, items->count * sizeof *to->reduced_cost);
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
