#include "packing/lp/pdhg.h"

#include "base/integers.h"
#include "base/reals.h"
#include "packing/kernels/sliced_matrix.h"
#include "search/progress.h"

/* The method converges for steps below 1 over the norm of the scaled matrix, which is at most 1. */
#define STEP 0.998F

/* The primal weight that converges soonest is somewhat below the ratio of the two sides' travel. */
#define LEANING 0.6

/* Less than this is 0, or it would fade into denormal numbers, which are slow. */
#define NEGLIGIBLE 1e-15

/* Past this many entries an iteration waits for memory, and so counts for more. */
enum { CACHED_ENTRIES = 200000, ITERATE_ARRAYS = 7, VECTOR_BYTES = 32 };

/* The columns or the rows. The iterates hold their change since the start, prices in units of the
 * primal weight: single precision is then enough for weights of any size. */
typedef struct {
    Iterates iterates;
    uint32_t count;
    double *slope;  /* at the start */
    uint32_t *size; /* how many of the other side each meets */
} PdhgSide;

static bool side_create(PdhgSide *side, Pool *pool, uint32_t count, uint32_t room) {
    float *block = pool_zeroed(pool, (size_t)room + LANES, ITERATE_ARRAYS * sizeof *block);
    *side = (PdhgSide){
        {.count = whole_lanes(count)}, count, .slope = pool_alloc(pool, count, sizeof(double))};
    side->size = pool_zeroed(pool, count, sizeof(uint32_t));
    if (!block || !side->slope || !side->size)
        return false;
    block += (0 - (uintptr_t)block) % VECTOR_BYTES / sizeof *block;
    Iterates *iterates = &side->iterates;
    float **arrays[ITERATE_ARRAYS] = {&iterates->sum,      &iterates->offset,  &iterates->step,
                                      &iterates->lowest,   &iterates->current, &iterates->result,
                                      &iterates->reflected};
    for (size_t i = 0; i < ITERATE_ARRAYS; i++)
        *arrays[i] = block + i * room;
    return true;
}

static float to_float(double value) {
    return value > NEGLIGIBLE || value < -NEGLIGIBLE ? (float)value : 0;
}

static bool measure(const Lp *lp, PdhgSide *columns, PdhgSide *rows, Context *context) {
    memcpy(columns->slope, lp->gain, columns->count * sizeof(double));
    for (uint32_t row = 0; row < rows->count; row++) {
        List list = lists_get(&lp->rows, row);
        double load = 0, price = lp->y[row];
        for (uint32_t i = 0; i < list.count; i++) {
            load += lp->x[list.at[i]];
            columns->slope[list.at[i]] -= price;
            columns->size[list.at[i]]++;
        }
        rows->slope[row] = load - lp->capacity[row];
        rows->size[row] = list.count;
        if (!context_work(context, list.count))
            return false;
    }
    return true;
}

/* A column's slope falls with the sum of its rows' prices, so its step and offset are negated. */
static void set_iterates(const Lp *lp, const PdhgSide *columns, const PdhgSide *rows) {
    double unit = 1 / lp->primal_weight;
    for (uint32_t i = 0; i < columns->count; i++) {
        columns->iterates.offset[i] = to_float(-columns->slope[i] * unit);
        columns->iterates.step[i] = -STEP / (float)columns->size[i];
        columns->iterates.lowest[i] = to_float(-lp->x[i]);
    }
    for (uint32_t i = 0; i < rows->count; i++) {
        rows->iterates.offset[i] = to_float(rows->slope[i]);
        rows->iterates.step[i] = STEP / (float)greatest(rows->size[i], 1);
        rows->iterates.lowest[i] = to_float((lp->least_y[i] - lp->y[i]) * unit);
    }
}

static void take_result(Lp *lp, const Iterates *columns, const Iterates *rows) {
    for (uint32_t i = 0; i < lp->column_count; i++)
        lp->x[i] = columns->result[i] > columns->lowest[i] ? lp->x[i] + columns->result[i] : 0;
    for (uint32_t i = 0; i < lists_count(&lp->rows); i++)
        lp->y[i] = rows->result[i] > rows->lowest[i]
                       ? lp->y[i] + rows->result[i] * lp->primal_weight
                       : lp->least_y[i];
}

static double squared_travel(const PdhgSide *side) {
    double sum = 0;
    for (uint32_t i = 0; i < side->count; i++) {
        double change = side->iterates.result[i];
        sum += change * change * side->size[i];
    }
    return sum;
}

/* Moves part of the way to the ratio in which the two sides have travelled. */
static void update_primal_weight(Lp *lp, const PdhgSide *columns, const PdhgSide *rows) {
    double primal = squared_travel(columns), dual = squared_travel(rows);
    if (primal < 1e-18 && dual * lp->primal_weight * lp->primal_weight < 1e-18)
        return;
    double change = square_root((dual + 1e-30) / (primal + 1e-30)) * LEANING;
    lp->primal_weight *= square_root(lesser(greater(change, 0.25), 4));
    lp->primal_weight = lesser(greater(lp->primal_weight, 1e-6), 1e20);
}

static void iterate(const SlicedMatrix *matrix, const Iterates *columns, const Iterates *rows,
                    uint32_t iterations, Budget *budget) {
    const Kernels *kernels = kernels_choose();
    uint64_t work = 20 + (matrix->entry_count + columns->count + rows->count) * 4 / 9;
    if (matrix->entry_count > CACHED_ENTRIES)
        work += work / 2;
    uint32_t k = 0;
    for (; k < iterations && budget_spend(budget, work); k++) {
        float kept = (float)((k + 1.0) / (k + 2.0));
        kernels->sum_columns(&matrix->blocks, rows->current, columns->sum);
        kernels->advance(columns, kept);
        kernels->sum_rows(&matrix->rows, columns->reflected, rows->sum);
        kernels->advance(rows, kept);
    }
    search_count(budget->context, COUNTER_LP_ITERATIONS, k);
}

bool pdhg_iterate(Lp *lp, Pool *scratch, uint32_t iterations, Budget *budget) {
    PdhgSide columns, rows;
    SlicedMatrix matrix;
    uint32_t row_count = lists_count(&lp->rows);
    if (!sliced_matrix_create(&matrix, scratch, &lp->rows, lp->column_count) ||
        !side_create(&columns, scratch, lp->column_count, (matrix.blocks.count * LANES) * LANES) ||
        !side_create(&rows, scratch, row_count, whole_lanes(row_count)))
        return false;
    if (!measure(lp, &columns, &rows, scratch->context))
        return false;
    set_iterates(lp, &columns, &rows);
    budget_spend(budget, 4 * lp->rows.items.count + 20 * (uint64_t)(columns.count + rows.count));
    iterate(&matrix, &columns.iterates, &rows.iterates, iterations, budget);
    take_result(lp, &columns.iterates, &rows.iterates);
    update_primal_weight(lp, &columns, &rows);
    return context_ok(scratch->context);
}
