#include "packing/lp/relaxation.h"

#include "base/integers.h"
#include "base/random.h"
#include "base/reals.h"
#include "packing/cuts/clique_separation.h"
#include "packing/cuts/zero_half_separation.h"
#include "packing/kernels/sliced_matrix.h"
#include "packing/lp/domain.h"
#include "packing/lp/pdhg.h"

/* The working set of a relaxation as a linear program. The rows of the groups follow those of the
 * cuts. */
typedef struct {
    Pool pool;
    Lp lp;
    uint32_t *column_of, *item_of;
} WorkingLp;

static bool add_columns(WorkingLp *program, const Relaxation *relaxation) {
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

static bool close_row(WorkingLp *program, uint32_t capacity, bool is_exact, double price) {
    Lp *lp = &program->lp;
    lp->capacity[lists_count(&lp->rows)] = capacity;
    lp->least_y[lists_count(&lp->rows)] = is_exact ? -(double)MAX_TOTAL_WEIGHT : 0;
    lp->y[lists_count(&lp->rows)] = price;
    return lists_close(&lp->rows, &program->pool);
}

static bool add_cut_rows(WorkingLp *program, const Relaxation *relaxation, Budget *budget) {
    for (uint32_t i = 0; i < cut_pool_count(&relaxation->cuts); i++) {
        BitRow set = bit_rows_get(&relaxation->cuts.sets, i);
        Indices *columns = &program->lp.rows.items;
        size_t end = columns->count;
        if (!array_reserve(&program->pool, columns, end + 64 * (size_t)set.count))
            return false;
        for (BitWalk walk = bit_walk(set, relaxation->working); bit_walk_next(&walk);)
            columns->at[end++] = program->column_of[walk.bit];
        uint64_t work = 20 + 3 * (uint64_t)set.count + 2 * (end - columns->count);
        columns->count = end;
        const PooledCut *cut = &relaxation->cuts.list.at[i];
        if (!close_row(program, cut->capacity, false, cut->price) || !budget_spend(budget, work))
            return false;
    }
    return true;
}

static bool add_group_rows(WorkingLp *program, const Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    Lp *lp = &program->lp;
    for (uint32_t group = 0, column = 0; group < items->group_count; group++) {
        for (; column < lp->column_count && items->group[program->item_of[column]] == group;
             column++)
            if (!lists_add(&lp->rows, &program->pool, column))
                return false;
        if (!close_row(program, 1, bitset_has(relaxation->domain.must_run, group),
                       relaxation->group_price[group]))
            return false;
    }
    return true;
}

static bool build_program(WorkingLp *program, const Relaxation *relaxation, Budget *budget) {
    size_t rows = (size_t)cut_pool_count(&relaxation->cuts) + relaxation->graph->items.group_count;
    program->lp.y = pool_alloc(&program->pool, rows, sizeof(double));
    program->lp.least_y = pool_alloc(&program->pool, rows, sizeof(double));
    program->lp.capacity = pool_alloc(&program->pool, rows, sizeof(uint32_t));
    return add_columns(program, relaxation) && add_cut_rows(program, relaxation, budget) &&
           add_group_rows(program, relaxation);
}

static void take_result(Relaxation *relaxation, const WorkingLp *program) {
    const Lp *lp = &program->lp;
    uint32_t count = cut_pool_count(&relaxation->cuts);
    for (uint32_t column = 0; column < lp->column_count; column++)
        relaxation->share[program->item_of[column]] = lp->x[column];
    for (uint32_t i = 0; i < count; i++)
        relaxation->cuts.list.at[i].price = lp->y[i];
    memcpy(relaxation->group_price, lp->y + count,
           relaxation->graph->items.group_count * sizeof(double));
    relaxation->primal_weight = lp->primal_weight;
}

/* Moves the shares and the prices towards the program's optimum, as far as the budget allows. */
static bool working_lp_iterate(Relaxation *relaxation, uint32_t iterations, Budget *budget) {
    WorkingLp program = {{.context = budget->context},
                         .lp.primal_weight = relaxation->primal_weight};
    if (build_program(&program, relaxation, budget) &&
        pdhg_iterate(&program.lp, &program.pool, iterations, budget))
        take_result(relaxation, &program);
    pool_clear(&program.pool);
    return context_ok(budget->context);
}

bool relaxation_create(Relaxation *relaxation, Pool *pool, const Graph *graph) {
    const Items *items = &graph->items;
    *relaxation = (Relaxation){
        .pool = pool,
        .graph = graph,
        .group_price = pool_alloc(pool, items->group_count, sizeof(double)),
        .working = bitset_create(pool, items->count),
        .share = pool_zeroed(pool, items->count, sizeof(double)),
        .item_idle = pool_zeroed(pool, items->count, 1),
        .primal_weight = 0.1 * (double)items_bound(items) / items->group_count + 1e-6,
    };
    if (!context_ok(pool->context) || !domain_create(&relaxation->domain, pool, items) ||
        !dual_bound_create(&relaxation->dual, pool, items))
        return false;
    for (uint32_t group = 0; group < items->group_count; group++) {
        uint32_t first = items->first[group];
        relaxation->group_price[group] = (double)items->weight[first];
        relaxation->share[first] = 1;
        bitset_add(relaxation->working, first);
    }
    return true;
}

/* Both searches together add no more cuts than there are items, groups and cuts already. */
static bool has_room(const Relaxation *relaxation) {
    uint64_t items = relaxation->graph->items.count;
    return cut_pool_count(&relaxation->cuts) + 2 * items < MAX_SLICED_LINES / 2;
}

bool relaxation_cut(Relaxation *relaxation, SeparationRates rates, Solver *solver) {
    Budget *budget = &solver->budget;
    Support support = {{.context = budget->context}, relaxation->graph, .share = relaxation->share};
    support.reduced_cost = relaxation->dual.reduced_cost;
    support.best = relaxation->dual.best;
    support.shift = relaxation->dual.shift;
    support.alive = relaxation->domain.alive;
    support.random = random_next(&solver->random);
    CutPool *cuts = &relaxation->cuts;
    uint32_t before = cut_pool_count(cuts);
    bool ok = has_room(relaxation) && support_create(&support);
    if (ok && rates.cycles && solver_option(solver, OPTION_ZERO_HALF_CUTS))
        ok = zero_half_separation_run(cuts, relaxation->pool, &support, rates.cycles / 100.0,
                                      budget);
    uint32_t with_cycles = cut_pool_count(cuts);
    if (ok && solver_option(solver, OPTION_CLIQUE_CUTS))
        clique_separation_run(cuts, relaxation->pool, &support, rates.cliques / 100.0, budget);
    search_count(budget->context, COUNTER_ZERO_HALF_CUTS, with_cycles - before);
    search_count(budget->context, COUNTER_CLIQUE_CUTS, cut_pool_count(cuts) - with_cycles);
    pool_clear(&support.pool);
    return context_ok(budget->context);
}

static bool drop_idle_cuts(Relaxation *relaxation, uint32_t age) {
    CutPool old = relaxation->cuts, *kept = &relaxation->cuts;
    *kept = relaxation->spare;
    relaxation->spare = old;
    bit_rows_clear(&kept->sets);
    kept->list.count = kept->origins.items.count = kept->origins.ends.count = 0;
    for (uint32_t i = 0; i < cut_pool_count(&old); i++) {
        PooledCut *cut = &old.list.at[i];
        cut->idle = cut->price > 0 ? 0 : cut->idle + 1;
        if (cut->idle <= age && !cut_pool_copy_one(kept, relaxation->pool, &old, i))
            return false;
    }
    return true;
}

static void drop_idle_items(Relaxation *relaxation, Run group, int64_t threshold, uint32_t age) {
    for (uint32_t item = group.first;
         (item = bitset_first_in(relaxation->working, item, group.end)) != NONE; item++) {
        bool is_idle =
            relaxation->share[item] <= 0 && relaxation->dual.reduced_cost[item] < threshold;
        relaxation->item_idle[item] = is_idle ? (uint8_t)(relaxation->item_idle[item] + 1) : 0;
        if (relaxation->item_idle[item] > age) {
            relaxation->item_idle[item] = 0;
            bitset_remove(relaxation->working, item);
        }
    }
}

static bool add_best_item(Relaxation *relaxation, Run group, int64_t threshold) {
    uint32_t best = NONE;
    for (uint32_t word = group.first / 64; word * 64 < group.end; word++) {
        Word left = relaxation->domain.alive[word] & ~relaxation->working[word] &
                    range_mask(word, group.first, group.end);
        for (; left; left &= left - 1) {
            uint32_t item = word * 64 + lowest_bit(left);
            best = relaxation->dual.reduced_cost[item] > threshold ? item : best;
            threshold = greatest(threshold, relaxation->dual.reduced_cost[item]);
        }
    }
    if (best != NONE)
        bitset_add(relaxation->working, best);
    return best != NONE;
}

static void renew_items(Relaxation *relaxation, uint32_t group, uint32_t age, int32_t room) {
    Run all = graph_group(relaxation->graph, group);
    double price = relaxation->group_price[group] * (double)(INT64_C(1) << relaxation->dual.shift);
    int64_t threshold =
        (int64_t)greater(lesser(price, (double)MAX_TOTAL_WEIGHT), (double)-MAX_TOTAL_WEIGHT);
    drop_idle_items(relaxation, all, threshold, age);
    while (room && add_best_item(relaxation, all, threshold))
        room--;
}

bool relaxation_solve(Relaxation *relaxation, uint32_t iterations, Budget *budget) {
    const Items *items = &relaxation->graph->items;
    uint32_t age = (uint32_t)search_option(budget->context, OPTION_IDLE_AGE);
    int32_t room = search_option(budget->context, OPTION_COLUMNS_PER_ROUND);
    if (!working_lp_iterate(relaxation, iterations, budget) || !drop_idle_cuts(relaxation, age) ||
        !dual_bound_set(&relaxation->dual, relaxation->pool, items, &relaxation->cuts,
                        &relaxation->domain, budget))
        return false;
    for (uint32_t group = 0; group < items->group_count; group++)
        renew_items(relaxation, group, age, room);
    budget_spend(budget, 2000 + 4 * (uint64_t)items->count);
    return true;
}

void relaxation_narrow(Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    for (uint32_t word = 0; word < bitset_words(items->count); word++) {
        Word dead = relaxation->working[word] & ~relaxation->domain.alive[word];
        relaxation->working[word] ^= dead;
        for (; dead; dead &= dead - 1)
            relaxation->share[word * 64 + lowest_bit(dead)] = 0;
    }
    for (uint32_t group = 0; group < items->group_count; group++) {
        Run all = graph_group(relaxation->graph, group);
        if (bitset_has(relaxation->domain.must_run, group) &&
            bitset_first_in(relaxation->working, all.first, all.end) == NONE)
            add_best_item(relaxation, all, INT64_MIN);
    }
}
