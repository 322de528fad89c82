#include "colouring/load_bound.h"

#include "base/reals.h"

enum { HIGHEST_PRICE = 1 << 24 };

bool load_bound_of_one_cell(const Colouring *colouring, Context *context) {
    for (uint32_t cell = 0; cell < lists_count(&colouring->users); cell++) {
        List users = lists_get(&colouring->users, cell);
        uint32_t load = 0;
        for (uint32_t i = 0; i < users.count; i++) {
            const uint32_t *first = &colouring->items.first[colouring->items.group[users.at[i]]];
            uint32_t last = i + first[1] - first[0] - 1;
            load += users.at[i] == first[0] && last < users.count && users.at[last] == first[1] - 1;
        }
        colouring_raise_bound(colouring, load);
        if (!context_work(context, 5 * (uint64_t)users.count))
            return false;
    }
    return true;
}

typedef struct {
    const Colouring *colouring;
    uint32_t count; /* of cells, which the arrays are by */
    double *share;  /* of the highest price */
    uint32_t *price, *load;
} CellPrices;

/* Loads the cells of the group's cheapest item, and returns what it pays. */
static int64_t take_cheapest(const CellPrices *prices, uint32_t group) {
    const Colouring *colouring = prices->colouring;
    int64_t lowest = INT64_MAX;
    List cheapest = {0};
    Run items = colouring_group(colouring, group);
    for (uint32_t item = items.first; item < items.end; item++) {
        List cells = lists_get(&colouring->cells, item);
        int64_t cost = 0;
        for (uint32_t i = 0; i < cells.count; i++)
            cost += prices->price[cells.at[i]];
        if (cost < lowest) {
            lowest = cost;
            cheapest = cells;
        }
    }
    for (uint32_t i = 0; i < cheapest.count; i++)
        prices->load[cheapest.at[i]]++;
    return lowest;
}

/* A flat price on the dearest cells is often exact where the graded ones only come near. */
static void collect(const CellPrices *prices, bool is_flat) {
    int64_t paid = 0, per_colour = 0;
    for (uint32_t cell = 0; cell < prices->count; cell++) {
        double share = prices->share[cell];
        per_colour += prices->price[cell] =
            is_flat ? share > 0.4 : (uint32_t)(share * HIGHEST_PRICE);
    }
    memset(prices->load, 0, prices->count * sizeof *prices->load);
    for (uint32_t group = 0; group < prices->colouring->items.group_count; group++)
        paid += take_cheapest(prices, group);
    if (per_colour)
        colouring_raise_bound(prices->colouring, (paid + per_colour - 1) / per_colour);
}

static void raise_prices(const CellPrices *prices, double step) {
    double busiest = 1, highest = 0;
    for (uint32_t cell = 0; cell < prices->count; cell++)
        busiest = greater(busiest, prices->load[cell]);
    for (uint32_t cell = 0; cell < prices->count; cell++)
        highest = greater(highest, prices->share[cell] *= 1 + step * prices->load[cell] / busiest);
    for (uint32_t cell = 0; cell < prices->count; cell++)
        prices->share[cell] = greater(prices->share[cell] / highest, 1e-12);
}

void load_bound_run(void *state, Solver *solver, uint64_t ticks) {
    Colouring *colouring = state;
    Pool pool = {.context = solver->budget.context};
    uint32_t count = lists_count(&colouring->users), pass = 0;
    uint32_t passes = (uint32_t)search_option(pool.context, OPTION_COLOURING_LOAD_PASSES)
                      << colouring->load_round;
    CellPrices prices = {colouring, count, pool_alloc(&pool, count, sizeof(double)),
                         pool_indices(&pool, count), pool_indices(&pool, count)};
    bool ok = prices.share && prices.price && prices.load;
    (void)ticks;
    colouring->load_round = colouring->portfolio.round;
    colouring->search->solved_by = technique_name(TECHNIQUE_PRICES);
    for (uint32_t cell = 0; ok && cell < count; cell++)
        prices.share[cell] = 1;
    for (; ok && pass < passes && colouring_is_open(colouring) &&
           budget_spend(&solver->budget, 4 * colouring_size(colouring) + 6 * (uint64_t)count);
         pass++) {
        if (pass % 4 == 3)
            collect(&prices, true);
        collect(&prices, false);
        raise_prices(&prices, 1 / square_root(1 + pass / 4.0));
    }
    search_count(pool.context, COUNTER_COLOURING_LOAD_PASSES, pass);
    pool_clear(&pool);
}

/* Where no group has a choice, prices prove no more than one cell does. */
uint64_t load_bound_turn(const void *state, const Solver *solver, uint64_t ticks) {
    const Colouring *colouring = state;
    uint32_t round = colouring->portfolio.round;
    uint32_t last = (uint32_t)search_option(solver->budget.context, OPTION_COLOURING_LOAD_ROUNDS);
    bool has_choice = colouring->items.count > colouring->items.group_count;
    return has_choice && colouring->load_round < round && round <= last ? ticks : 0;
}
