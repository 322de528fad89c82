#include "packing/lp/pdhg.h"

#include "base/integers.h"
#include "base/reals.h"
#include "packing/kernels/sliced_matrix.h"

/* The method converges for steps below 1 over the norm of the scaled matrix, which is at most 1. */
#define STEP 0.998F

/* The balance that converges soonest is somewhat below the ratio of the two sides' travel. */
#define LEANING 0.6

/* Less than this is 0, or it would fade into denormal numbers, which are slow. */
#define NEGLIGIBLE 1e-15

/* Past this many entries an iteration waits for memory, and so counts for more. */
enum { CACHED_ENTRIES = 200000, MOVER_ARRAYS = 7, VECTOR_BYTES = 32 };

/* The columns or the rows. The movers hold their change since the start, prices in units of the
 * balance: single precision is then enough for weights of any size. */
typedef struct {
    Movers movers;
    uint32_t count;
    double *slope;  /* at the start */
    uint32_t *size; /* how many of the other side each meets */
} PdhgSide;

static bool side_create(PdhgSide *side, Pool *pool, uint32_t count, uint32_t room) {
    float *block = pool_zeroed(pool, (size_t)room + LANES, MOVER_ARRAYS * sizeof *block);
    *side = (PdhgSide){{.count = whole_lanes(count)},
                       count,
                       pool_alloc(pool, count, sizeof(double)),
                       pool_zeroed(pool, count, sizeof(uint32_t))};
    if (!block || !side->slope || !side->size)
        return false;
    block += (0 - (uintptr_t)block) % VECTOR_BYTES / sizeof *block;
    Movers *movers = &side->movers;
    float **arrays[MOVER_ARRAYS] = {&movers->sum,      &movers->offset,  &movers->step,
                                    &movers->lowest,   &movers->current, &movers->result,
                                    &movers->reflected};
    for (size_t i = 0; i < MOVER_ARRAYS; i++)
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
static void set_movers(const Lp *lp, const PdhgSide *columns, const PdhgSide *rows) {
    double unit = 1 / lp->balance;
    for (uint32_t i = 0; i < columns->count; i++) {
        columns->movers.offset[i] = to_float(-columns->slope[i] * unit);
        columns->movers.step[i] = -STEP / (float)columns->size[i];
        columns->movers.lowest[i] = to_float(-lp->x[i]);
    }
    for (uint32_t i = 0; i < rows->count; i++) {
        rows->movers.offset[i] = to_float(rows->slope[i]);
        rows->movers.step[i] = STEP / (float)greatest(rows->size[i], 1);
        rows->movers.lowest[i] = to_float((lp->least_y[i] - lp->y[i]) * unit);
    }
}

static void take_result(Lp *lp, const Movers *columns, const Movers *rows) {
    for (uint32_t i = 0; i < lp->column_count; i++)
        lp->x[i] = columns->result[i] > columns->lowest[i] ? lp->x[i] + columns->result[i] : 0;
    for (uint32_t i = 0; i < lists_count(&lp->rows); i++)
        lp->y[i] = rows->result[i] > rows->lowest[i] ? lp->y[i] + rows->result[i] * lp->balance
                                                     : lp->least_y[i];
}

static double squared_travel(const PdhgSide *side) {
    double sum = 0;
    for (uint32_t i = 0; i < side->count; i++) {
        double change = side->movers.result[i];
        sum += change * change * side->size[i];
    }
    return sum;
}

/* Moves part of the way to the ratio in which the two sides have travelled. */
static void rebalance(Lp *lp, const PdhgSide *columns, const PdhgSide *rows) {
    double primal = squared_travel(columns), dual = squared_travel(rows);
    if (primal < 1e-18 && dual * lp->balance * lp->balance < 1e-18)
        return;
    double change = square_root((dual + 1e-30) / (primal + 1e-30)) * LEANING;
    lp->balance *= square_root(lesser(greater(change, 0.25), 4));
    lp->balance = lesser(greater(lp->balance, 1e-6), 1e20);
}

static void iterate(const SlicedMatrix *matrix, const Movers *columns, const Movers *rows,
                    uint32_t iterations, Budget *budget) {
    const Kernels *kernels = kernels_choose();
    uint64_t work = 20 + (matrix->entry_count + columns->count + rows->count) * 4 / 9;
    if (matrix->entry_count > CACHED_ENTRIES)
        work += work / 2;
    for (uint32_t k = 0; k < iterations && budget_spend(budget, work); k++) {
        float kept = (float)((k + 1.0) / (k + 2.0));
        kernels->sum_columns(&matrix->blocks, rows->current, columns->sum);
        kernels->advance(columns, kept);
        kernels->sum_rows(&matrix->rows, columns->reflected, rows->sum);
        kernels->advance(rows, kept);
    }
}

bool lp_iterate(Lp *lp, Pool *scratch, uint32_t iterations, Budget *budget) {
    PdhgSide columns, rows;
    SlicedMatrix matrix;
    uint32_t row_count = lists_count(&lp->rows);
    if (!slices_create(&matrix, scratch, &lp->rows, lp->column_count) ||
        !side_create(&columns, scratch, lp->column_count, (matrix.blocks.count * LANES) * LANES) ||
        !side_create(&rows, scratch, row_count, whole_lanes(row_count)))
        return false;
    if (!measure(lp, &columns, &rows, scratch->context))
        return false;
    set_movers(lp, &columns, &rows);
    budget_spend(budget, 4 * lp->rows.items.count + 20 * (uint64_t)(columns.count + rows.count));
    iterate(&matrix, &columns.movers, &rows.movers, iterations, budget);
    take_result(lp, &columns.movers, &rows.movers);
    rebalance(lp, &columns, &rows);
    return context_ok(scratch->context);
}
