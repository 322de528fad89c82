#include "solve/relaxation.h"

#include "base/reals.h"
#include "solve/cuts.h"
#include "solve/cycles.h"

enum { IDLE_ROUNDS = 4, ITEMS_PER_ROUND = 2 /* that a group may add */ };

bool relaxation_create(Relaxation *relaxation, Pool *pool, const Graph *graph) {
    const Items *items = &graph->items;
    *relaxation = (Relaxation){
        .pool = pool,
        .graph = graph,

        .group_price = pool_alloc(pool, items->group_count, sizeof(double)),
        .working = bitset_create(pool, items->count),
        .share = pool_zeroed(pool, items->count, sizeof(double)),
        .item_idle = pool_zeroed(pool, items->count, 1),
        .balance = 0.1 * (double)items_bound(items) / items->group_count,
    };
    if (!context_ok(pool->context) || !tariff_create(&relaxation->tariff, pool, items))
        return false;
    for (uint32_t group = 0; group < items->group_count; group++) {
        uint32_t heaviest = items->first[group];
        relaxation->group_price[group] = (double)items->weight[heaviest];
        relaxation->share[heaviest] = 1;
        bitset_add(relaxation->working, heaviest);
    }
    return true;
}

/* The working set as a linear program. The rows of the groups follow those of the quotas. */
typedef struct {
    Pool pool;
    Lp lp;
    uint32_t *column_of, *item_of;
} Program;

static bool add_columns(Program *program, const Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    size_t words = bitset_words(items->count);
    Pool *pool = &program->pool;
    Lp *lp = &program->lp;
    uint32_t count = bitset_count_common(relaxation->working, relaxation->working, words);
    program->column_of = pool_alloc(pool, items->count, sizeof(uint32_t));
    program->item_of = pool_alloc(pool, count, sizeof(uint32_t));
    lp->gain = pool_alloc(pool, count, sizeof(double));
    lp->x = pool_alloc(pool, count, sizeof(double));
    if (!context_ok(pool->context))
        return false;
    for (uint32_t item = 0; (item = bitset_next(relaxation->working, words, item)) != NONE;
         item++) {
        uint32_t column = program->column_of[item] = lp->column_count++;
        program->item_of[column] = item;
        lp->gain[column] = (double)items->weight[item];
        lp->x[column] = relaxation->share[item];
    }
    return true;
}

static bool close_row(Program *program, uint32_t capacity, bool is_exact, double price) {
    Lp *lp = &program->lp;
    lp->capacity[lists_count(&lp->rows)] = capacity;
    lp->least_y[lists_count(&lp->rows)] = is_exact ? -(double)MAX_TOTAL_WEIGHT : 0;
    lp->y[lists_count(&lp->rows)] = price;
    return lists_close(&lp->rows, &program->pool);
}

static bool add_quota_rows(Program *program, const Relaxation *relaxation, Budget *budget) {
    for (uint32_t i = 0; i < quotas_count(&relaxation->quotas); i++) {
        BitRow set = bit_rows_get(&relaxation->quotas.sets, i);
        uint64_t work = 20 + 3 * (uint64_t)set.count;
        for (BitWalk walk = bit_walk(set, relaxation->working); bit_walk_next(&walk); work += 8)
            if (!lists_add(&program->lp.rows, &program->pool, program->column_of[walk.bit]))
                return false;
        const Quota *quota = &relaxation->quotas.list.at[i];
        if (!close_row(program, quota->capacity, false, quota->price) ||
            !budget_spend(budget, work))
            return false;
    }
    return true;
}

static bool add_group_rows(Program *program, const Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    Lp *lp = &program->lp;
    for (uint32_t group = 0, column = 0; group < items->group_count; group++) {
        for (; column < lp->column_count && items->group[program->item_of[column]] == group;
             column++)
            if (!lists_add(&lp->rows, &program->pool, column))
                return false;
        if (!close_row(program, 1, !leeway_of(relaxation->allowed, items, group).may_be_none,
                       relaxation->group_price[group]))
            return false;
    }
    return true;
}

static bool build_program(Program *program, const Relaxation *relaxation, Budget *budget) {
    size_t rows = (size_t)quotas_count(&relaxation->quotas) + relaxation->graph->items.group_count;
    program->lp.y = pool_alloc(&program->pool, rows, sizeof(double));
    program->lp.least_y = pool_alloc(&program->pool, rows, sizeof(double));
    program->lp.capacity = pool_alloc(&program->pool, rows, sizeof(uint32_t));
    return add_columns(program, relaxation) && add_quota_rows(program, relaxation, budget) &&
           add_group_rows(program, relaxation);
}

static void take_result(Relaxation *relaxation, const Program *program) {
    const Lp *lp = &program->lp;
    uint32_t count = quotas_count(&relaxation->quotas);
    for (uint32_t column = 0; column < lp->column_count; column++)
        relaxation->share[program->item_of[column]] = lp->x[column];
    for (uint32_t i = 0; i < count; i++)
        relaxation->quotas.list.at[i].price = lp->y[i];
    memcpy(relaxation->group_price, lp->y + count,
           relaxation->graph->items.group_count * sizeof(double));
    relaxation->balance = lp->balance;
}

/* Looks for cycles too, if it has `random` for that. */
static bool iterate(Relaxation *relaxation, uint32_t iterations, uint64_t *random, Budget *budget) {
    Program program = {{.context = relaxation->pool->context}, .lp.balance = relaxation->balance};

    if (build_program(&program, relaxation, budget) &&
        lp_iterate(&program.lp, &program.pool, iterations, budget)) {
        take_result(relaxation, &program);
        if (random)
            cycles_find(&relaxation->quotas, relaxation->pool, &relaxation->graph->items,
                        &program.lp, random, budget);
    }
    pool_clear(&program.pool);
    return context_ok(relaxation->pool->context);
}

/* `aging` is added to the idle rounds of each quota without a price. */
static bool copy_busy_quotas(Quotas *to, Pool *pool, const Quotas *from, uint32_t aging) {
    bit_rows_clear(&to->sets);
    to->list.count = 0;
    for (uint32_t i = 0; i < quotas_count(from); i++) {
        Quota quota = from->list.at[i];
        quota.idle = quota.price > 0 ? 0 : quota.idle + aging;
        if (quota.idle <= IDLE_ROUNDS &&
            !(bit_rows_copy(&to->sets, pool, bit_rows_get(&from->sets, i)) &&
              array_push(pool, &to->list, quota)))
            return false;
    }
    return true;
}

static bool drop_idle_quotas(Relaxation *relaxation) {
    Quotas old = relaxation->quotas;
    relaxation->quotas = relaxation->spare;
    relaxation->spare = old;
    return copy_busy_quotas(&relaxation->quotas, relaxation->pool, &old, 1);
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
    for (uint32_t item = group.first; item < group.end; item++) {
        if (relaxation->tariff.profit[item] > least_profit &&
            !bitset_has(relaxation->working, item)) {
            least_profit = relaxation->tariff.profit[item];
            best = item;
        }
    }
    if (best != NONE)
        bitset_add(relaxation->working, best);
    return best != NONE;
}

static void renew_items(Relaxation *relaxation, uint32_t group) {
    Run allowed = leeway_of(relaxation->allowed, &relaxation->graph->items, group).items;
    double price =
        relaxation->group_price[group] * (double)(INT64_C(1) << relaxation->tariff.shift);
    int64_t least_profit =
        (int64_t)greater(lesser(price, (double)MAX_TOTAL_WEIGHT), (double)-MAX_TOTAL_WEIGHT);
    drop_idle_items(relaxation, allowed, least_profit);
    for (int added = 0;
         added < ITEMS_PER_ROUND && add_best_item(relaxation, allowed, least_profit);)
        added++;
}

bool relaxation_round(Relaxation *relaxation, uint32_t iterations, bool seeks_cycles,
                      uint64_t *random, Budget *budget) {
    const Graph *graph = relaxation->graph;
    if (!cuts_find(&relaxation->quotas, relaxation->pool, graph, relaxation->share,
                   &relaxation->tariff, random, budget) ||
        !iterate(relaxation, iterations, seeks_cycles ? random : NULL, budget) ||
        !drop_idle_quotas(relaxation) ||
        !tariff_set(&relaxation->tariff, relaxation->pool, &graph->items, &relaxation->quotas,
                    relaxation->allowed, budget))
        return false;
    for (uint32_t group = 0; group < graph->items.group_count; group++)
        renew_items(relaxation, group);
    budget_spend(budget, 2000 + 4 * (uint64_t)graph->items.count);
    return true;
}

void relaxation_narrow(Relaxation *relaxation, uint32_t group) {
    Run all = graph_group(relaxation->graph, group), allowed = relaxation->allowed[group].items;
    for (uint32_t item = all.first; item < all.end; item++) {
        if (item < allowed.first || item >= allowed.end) {
            relaxation->share[item] = 0;
            bitset_remove(relaxation->working, item);
        }
    }
    add_best_item(relaxation, allowed, INT64_MIN);
}

bool relaxation_copy(Relaxation *to, const Relaxation *from) {
    const Items *items = &from->graph->items;
    memcpy(to->group_price, from->group_price, items->group_count * sizeof(double));
    memcpy(to->working, from->working, bitset_words(items->count) * sizeof(Word));
    memcpy(to->share, from->share, items->count * sizeof(double));
    memcpy(to->item_idle, from->item_idle, items->count);
    tariff_copy_profits(&to->tariff, items, &from->tariff);
    to->balance = from->balance;
    return copy_busy_quotas(&to->quotas, to->pool, &from->quotas, 0);
}
