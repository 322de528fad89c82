#include "solve/prices.h"

#include "base/integers.h"
#include "base/reals.h"
#include "solve/cuts.h"
#include "solve/lp.h"

#define IDLE_ROUNDS 4
#define ITERATIONS 40

bool prices_create(Prices *prices, Pool *pool, const Graph *graph) {
    const Items *items = &graph->items;
    *prices = (Prices){
        .pool = pool,
        .graph = graph,
        .group_price = pool_alloc(pool, items->group_count, sizeof(double)),
        .working = bitset_create(pool, items->count),
        .share = pool_zeroed(pool, items->count, sizeof(double)),
        .item_idle = pool_zeroed(pool, items->count, 1),
        .balance = 0.1 * (double)items_bound(items) / items->group_count,
    };
    if (!tariff_create(&prices->best, pool, items) ||
        !tariff_create(&prices->latest, pool, items) || !context_ok(pool->context))
        return false;
    for (uint32_t group = 0; group < items->group_count; group++) {
        uint32_t heaviest = items->first[group];
        prices->group_price[group] = (double)items->weight[heaviest];
        prices->share[heaviest] = 1;
        bitset_add(prices->working, heaviest);
    }
    return true;
}

static bool add_cliques(Prices *prices, const Tariff *tariff, uint64_t *random, Budget *budget) {
    Pool *pool = prices->pool;
    if (!cuts_find(&prices->cliques, pool, prices->graph, prices->share, tariff, random, budget))
        return false;
    while (prices->clique_price.count < bit_rows_count(&prices->cliques))
        if (!array_push(pool, &prices->clique_price, 0) ||
            !array_push(pool, &prices->clique_idle, 0))
            return false;
    return true;
}

/* The working set as a linear program. The rows of the groups follow those of the cliques. */
typedef struct {
    Lp lp;
    uint32_t *column_of, *item_of;
} Program;

static bool add_columns(Program *program, Pool *pool, const Prices *prices) {
    const Items *items = &prices->graph->items;
    size_t words = bitset_words(items->count);
    Lp *lp = &program->lp;
    uint32_t count = bitset_count_common(prices->working, prices->working, words);
    program->column_of = pool_alloc(pool, items->count, sizeof(uint32_t));
    program->item_of = pool_alloc(pool, count, sizeof(uint32_t));
    lp->gain = pool_alloc(pool, count, sizeof(double));
    lp->x = pool_alloc(pool, count, sizeof(double));
    if (!context_ok(pool->context))
        return false;
    for (uint32_t item = 0; (item = bitset_next(prices->working, words, item)) != NONE; item++) {
        uint32_t column = program->column_of[item] = lp->column_count++;
        program->item_of[column] = item;
        lp->gain[column] = (double)items->weight[item];
        lp->x[column] = prices->share[item];
    }
    return true;
}

static bool add_rows(Program *program, Pool *pool, const Prices *prices) {
    const Items *items = &prices->graph->items;
    uint32_t cliques = bit_rows_count(&prices->cliques), column = 0;
    Lp *lp = &program->lp;
    lp->y = pool_alloc(pool, (size_t)cliques + items->group_count, sizeof(double));
    for (uint32_t i = 0; lp->y && i < cliques; i++) {
        for (BitWalk walk = bit_walk(bit_rows_get(&prices->cliques, i), prices->working);
             bit_walk_next(&walk);)
            if (!lists_add(&lp->rows, pool, program->column_of[walk.bit]))
                return false;
        lp->y[i] = prices->clique_price.at[i];
        if (!lists_close(&lp->rows, pool))
            return false;
    }
    for (uint32_t group = 0; lp->y && group < items->group_count; group++) {
        for (; column < lp->column_count && items->group[program->item_of[column]] == group;
             column++)
            if (!lists_add(&lp->rows, pool, column))
                return false;
        lp->y[cliques + group] = prices->group_price[group];
        if (!lists_close(&lp->rows, pool))
            return false;
    }
    return lp->y != NULL;
}

static void take_result(Prices *prices, const Program *program) {
    const Lp *lp = &program->lp;
    uint32_t cliques = bit_rows_count(&prices->cliques);
    for (uint32_t column = 0; column < lp->column_count; column++)
        prices->share[program->item_of[column]] = lp->x[column];
    for (uint32_t i = 0; i < cliques; i++)
        prices->clique_price.at[i] = lp->y[i];
    memcpy(prices->group_price, lp->y + cliques, prices->graph->items.group_count * sizeof(double));
    prices->balance = lp->balance;
}

static bool iterate(Prices *prices, uint32_t iterations, Budget *budget) {
    Pool pool = {.context = prices->pool->context};
    Program program = {.lp.balance = prices->balance};
    bool ok = add_columns(&program, &pool, prices) && add_rows(&program, &pool, prices) &&
              lp_iterate(&program.lp, &pool, iterations, budget);
    if (ok)
        take_result(prices, &program);
    budget_spend(budget, 8 * program.lp.rows.items.count + 3 * prices->cliques.bits.count + 1000);
    pool_clear(&pool);
    return ok;
}

static bool drop_idle_cliques(Prices *prices) {
    uint32_t kept = 0;
    bit_rows_clear(&prices->spare);
    for (uint32_t i = 0; i < bit_rows_count(&prices->cliques); i++) {
        double price = prices->clique_price.at[i];
        uint8_t idle = price > 0 ? 0 : (uint8_t)(prices->clique_idle.at[i] + 1);
        if (idle > IDLE_ROUNDS)
            continue;
        if (!bit_rows_copy(&prices->spare, prices->pool, bit_rows_get(&prices->cliques, i)))
            return false;
        prices->clique_price.at[kept] = price;
        prices->clique_idle.at[kept++] = idle;
    }
    BitRows old = prices->cliques;
    prices->cliques = prices->spare;
    prices->spare = old;
    prices->clique_price.count = prices->clique_idle.count = kept;
    return true;
}

/* Drops a group's idle items, and adds the one that promises most. */
static void renew_items(Prices *prices, const Tariff *tariff, uint32_t group) {
    Run all = graph_group(prices->graph, group);
    double scale = (double)(INT64_C(1) << tariff->shift);
    int64_t least_profit =
        (int64_t)lesser(prices->group_price[group] * scale, (double)MAX_TOTAL_WEIGHT);
    for (uint32_t item = all.first;
         (item = bitset_first_in(prices->working, item, all.end)) != NONE; item++) {
        bool is_idle = prices->share[item] <= 0 && tariff->profit[item] < least_profit;
        prices->item_idle[item] = is_idle ? (uint8_t)(prices->item_idle[item] + 1) : 0;
        if (prices->item_idle[item] > IDLE_ROUNDS) {
            prices->item_idle[item] = 0;
            bitset_remove(prices->working, item);
        }
    }
    for (int added = 0; added < 2; added++) {
        uint32_t best = NONE;
        for (uint32_t item = all.first; item < all.end; item++)
            if (tariff->profit[item] > (best == NONE ? least_profit : tariff->profit[best]) &&
                !bitset_has(prices->working, item))
                best = item;
        if (best == NONE)
            return;
        bitset_add(prices->working, best);
    }
}

bool prices_improve(Prices *prices, Answer *answer, uint64_t *random, Budget *budget) {
    const Items *items = &prices->graph->items;
    Tariff *latest = &prices->latest;
    uint32_t iterations = (uint32_t)lesser(ITERATIONS + prices->rounds++ * 0.5, 400);
    if (!add_cliques(prices, prices->latest.total < 0 ? &prices->best : latest, random, budget) ||
        !iterate(prices, iterations, budget) || !drop_idle_cliques(prices) ||
        !tariff_set(latest, prices->pool, items, &prices->cliques, prices->clique_price.at, budget))
        return false;
    for (uint32_t group = 0; group < items->group_count; group++)
        renew_items(prices, latest, group);
    budget_spend(budget, 3 * (uint64_t)items->count);
    int64_t gap = prices->best.total - (answer->value << latest->shift);
    prices->quiet_rounds =
        prices->best.total - latest->total > gap / 200 ? 0 : prices->quiet_rounds + 1;
    if (latest->total < prices->best.total) {
        Tariff beaten = prices->best;
        prices->best = *latest;
        *latest = beaten;
        latest->total = -1;
        answer_tighten(answer, prices->best.total >> prices->best.shift);
    }
    return true;
}
