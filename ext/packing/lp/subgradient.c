#include "packing/lp/subgradient.h"

#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"
#include "packing/lp/dual_bound.h"
#include "search/progress.h"

enum { PATIENCE = 8, ITERATIONS_PER_CHOICE = 32 };

#define SMOOTHING 0.7
#define LEAST_PACE 0.002

/* Amounts are weights times 2^shift. */
typedef struct {
    const Packing *packing;
    unsigned shift;
    double *price, *direction; /* by cell */
    int64_t *paid_before;      /* by cell, and one more: the rounded prices of those before it */
    uint32_t *load_change;     /* by cell: from the one before, if each group takes its best */
    int64_t *reduced_cost;     /* by item */
    int64_t total;
} Subgradient;

/* Prices that would take the sum past the limit are left out, which only weakens the bound. */
static void add_up_prices(Subgradient *state) {
    int64_t sum = 0;
    for (uint32_t cell = 0; cell < state->packing->cell_count; cell++) {
        int64_t price = (int64_t)lesser(state->price[cell], (double)MAX_TOTAL_WEIGHT);
        sum += price <= MAX_TOTAL_WEIGHT - sum ? price : 0;
        state->paid_before[cell + 1] = sum;
        state->load_change[cell] = 0;
    }
    state->total = sum;
}

static uint32_t find_best(Subgradient *state, uint32_t group) {
    const Packing *packing = state->packing;
    uint32_t best = packing->items.first[group];
    for (uint32_t item = best; item < packing->items.first[group + 1]; item++) {
        int64_t reduced_cost = packing->items.weight[item] << state->shift;
        for (uint32_t k = packing->first_run[item]; k < packing->first_run[item + 1]; k++)
            reduced_cost -= state->paid_before[packing->runs[k].end] -
                            state->paid_before[packing->runs[k].first];
        state->reduced_cost[item] = reduced_cost;
        best = reduced_cost > state->reduced_cost[best] ? item : best;
    }
    return best;
}

/* False if the budget ends before the total is complete. */
static bool evaluate(Subgradient *state, Budget *budget) {
    const Packing *packing = state->packing;
    const uint32_t *first_run = packing->first_run, *first = packing->items.first;
    add_up_prices(state);
    budget_spend(budget, 6 * (uint64_t)packing->cell_count);
    for (uint32_t group = 0; group < packing->items.group_count; group++) {
        uint32_t best = find_best(state, group);
        for (uint32_t k = first_run[best]; state->reduced_cost[best] > 0 && k < first_run[best + 1];
             k++) {
            state->load_change[packing->runs[k].first]++;
            state->load_change[packing->runs[k].end]--;
        }
        state->total += greatest(state->reduced_cost[best], 0);
        uint64_t runs = first_run[first[group + 1]] - first_run[first[group]];
        if (!budget_spend(budget, 10 + 2 * (runs + first[group + 1] - first[group])))
            return false;
    }
    return true;
}

static void move_prices(Subgradient *state, double aimed_fall) {
    uint32_t count = state->packing->cell_count;
    double length = 1e-9;
    for (uint32_t cell = 0, load = 0; cell < count; cell++) {
        load += state->load_change[cell];
        double direction = SMOOTHING * state->direction[cell] + (1 - SMOOTHING) * (load - 1.0);
        state->direction[cell] = state->price[cell] > 0 ? direction : greater(direction, 0);
        length += state->direction[cell] * state->direction[cell];
    }
    double step = (1 - SMOOTHING) * aimed_fall / length;
    for (uint32_t cell = 0; cell < count; cell++)
        state->price[cell] = greater(state->price[cell] + step * state->direction[cell], 0);
}

static void choose_by_reduced_cost(const Subgradient *state, Incumbent *incumbent, Budget *budget) {
    const Items *items = &state->packing->items;
    Pool pool = {.context = budget->context};
    Keyed *keyed = pool_alloc(&pool, items->count, sizeof *keyed);
    uint32_t *order = pool_alloc(&pool, items->count, sizeof *order);
    Word *chosen = bitset_create(&pool, items->count);
    for (uint32_t item = 0; keyed && item < items->count; item++)
        keyed[item] = (Keyed){-state->reduced_cost[item], item};
    if (keyed && order && chosen && sort_by_key(pool.context, keyed, items->count, sizeof *keyed)) {
        for (uint32_t i = 0; i < items->count; i++)
            order[i] = keyed[i].index;
        if (packing_fill(state->packing, pool.context, order, chosen))
            incumbent_offer(incumbent, items, chosen, items_weigh(items, chosen));
    }
    pool_clear(&pool);
    budget_spend(budget, 100 * (uint64_t)items->count);
}

static void iterate(Subgradient *state, Incumbent *incumbent, Budget *budget) {
    int64_t lowest = INT64_MAX;
    double pace = 2;
    for (uint32_t done = 1, idle = 0; pace > LEAST_PACE && evaluate(state, budget); done++) {
        search_count(budget->context, COUNTER_SUBGRADIENT_ITERATIONS, 1);
        idle = state->total < lowest - lowest / 10000 ? 0 : idle + 1;
        lowest = least(lowest, state->total);
        pace /= idle % PATIENCE == PATIENCE - 1 ? 2 : 1;
        if (done % ITERATIONS_PER_CHOICE == 0)
            choose_by_reduced_cost(state, incumbent, budget);
        incumbent_tighten(incumbent, lowest >> state->shift);
        if (incumbent_is_proved(incumbent))
            return;
        move_prices(state, pace * (double)(lowest - (incumbent->value << state->shift)));
    }
}

bool subgradient_run(const Packing *packing, Incumbent *incumbent, Budget *budget) {
    Pool pool = {.context = budget->context};
    size_t cells = (size_t)packing->cell_count + 1;
    Subgradient state = {
        .packing = packing,
        .shift = dual_bound_shift(&packing->items),
        .price = pool_zeroed(&pool, cells, sizeof(double)),
        .direction = pool_zeroed(&pool, cells, sizeof(double)),
        .paid_before = pool_zeroed(&pool, cells, sizeof(int64_t)),
        .load_change = pool_zeroed(&pool, cells, sizeof(uint32_t)),
        .reduced_cost = pool_alloc(&pool, packing->items.count, sizeof(int64_t)),
    };
    if (context_ok(pool.context))
        iterate(&state, incumbent, budget);
    pool_clear(&pool);
    return context_ok(pool.context);
}
