#include "packing/lp/working_lp.h"

#include "packing/lp/pdhg.h"

/* The rows of the groups follow those of the cuts. */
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

bool working_lp_iterate(Relaxation *relaxation, uint32_t iterations, Budget *budget) {
    WorkingLp program = {{.context = budget->context},
                         .lp.primal_weight = relaxation->primal_weight};
    if (build_program(&program, relaxation, budget) &&
        pdhg_iterate(&program.lp, &program.pool, iterations, budget))
        take_result(relaxation, &program);
    pool_clear(&program.pool);
    return context_ok(budget->context);
}
