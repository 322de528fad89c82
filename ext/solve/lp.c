#include "solve/lp.h"

#include "base/reals.h"

/* The method converges for steps below 1 over the norm of the scaled matrix, which is at most 1. */
#define STEP 0.998

/* Past this many columns and rows an iteration waits for memory, and so counts for more. */
enum { CACHED_SIZE = 50000 };

/* The columns or the rows. Both move alike: along their slope, down to a limit. */
typedef struct {
    Lists entries; /* for each, those of the other side that it meets */
    uint32_t count;
    double *result, *anchor, *current, *step;
    double *reflected; /* twice the result, less the point before */
} Side;

static bool side_create(Side *side, Pool *pool, double *start, double pace) {
    uint32_t count = side->count = lists_count(&side->entries);
    double *block = pool_alloc(pool, count, 4 * sizeof *block);
    if (!block)
        return false;
    side->result = start;
    side->anchor = block;
    side->current = block + count;
    side->step = block + 2 * (size_t)count;
    side->reflected = block + 3 * (size_t)count;
    for (uint32_t i = 0; i < count; i++) {
        side->anchor[i] = side->current[i] = start[i];
        side->step[i] = pace / greater(lists_get(&side->entries, i).count, 1);
    }
    return true;
}

/* Two sums, so that an addition need not wait for the one before. */
static inline double sum_of(const double *values, const uint32_t *at, const uint32_t *end) {
    double even = 0, odd = 0;
    for (; end - at >= 4; at += 4) {
        even += values[at[0]] + values[at[1]];
        odd += values[at[2]] + values[at[3]];
    }
    for (; at < end; at++)
        even += values[*at];
    return even + odd;
}

static inline void advance(const Side *side, uint32_t i, double slope, double lowest, double pull) {
    double next = greater(side->current[i] + side->step[i] * slope, lowest);
    side->result[i] = next;
    side->reflected[i] = 2 * next - side->current[i];
    side->current[i] = side->reflected[i] + pull * (side->anchor[i] - side->reflected[i]);
}

static void iterate(const Lp *lp, const Side *columns, const Side *rows, double pull) {
    const uint32_t *at = columns->entries.items.at;
    for (uint32_t i = 0; i < columns->count; i++) {
        const uint32_t *end = columns->entries.items.at + columns->entries.ends.at[i];
        advance(columns, i, lp->gain[i] - sum_of(rows->current, at, end), 0, pull);
        at = end;
    }
    at = rows->entries.items.at;
    for (uint32_t i = 0; i < rows->count; i++) {
        const uint32_t *end = rows->entries.items.at + rows->entries.ends.at[i];
        advance(rows, i, sum_of(columns->reflected, at, end) - lp->capacity[i], lp->least_y[i],
                pull);
        at = end;
    }
}

static double squared_travel(const Side *side) {
    double sum = 0;
    for (uint32_t i = 0; i < side->count; i++) {
        double change = side->result[i] - side->anchor[i];
        sum += change * change * lists_get(&side->entries, i).count;
    }
    return sum;
}

/* Moves part of the way to the ratio in which the two sides have travelled. */
static void rebalance(Lp *lp, const Side *columns, const Side *rows) {
    double primal = squared_travel(columns), dual = squared_travel(rows);
    if (primal < 1e-18 && dual < 1e-18)
        return;
    double change = square_root((dual + 1e-30) / (primal + 1e-30)) / lp->balance;
    lp->balance *= square_root(lesser(greater(change, 0.25), 4));
    lp->balance = lesser(greater(lp->balance, 1e-6), 1e20);
}

bool lp_iterate(Lp *lp, Pool *scratch, uint32_t iterations, Budget *budget) {
    Side columns = {0}, rows = {.entries = lp->rows};
    if (!lists_transpose(&columns.entries, scratch, &lp->rows, lp->column_count) ||
        !side_create(&columns, scratch, lp->x, STEP / lp->balance) ||
        !side_create(&rows, scratch, lp->y, STEP * lp->balance))
        return false;
    uint64_t work = lp->rows.items.count + 6 * (uint64_t)(columns.count + rows.count);
    if (columns.count + rows.count > CACHED_SIZE)
        work *= 2;
    for (uint32_t k = 0; k < iterations && budget_spend(budget, work); k++)
        iterate(lp, &columns, &rows, 1.0 / (k + 2.0));
    rebalance(lp, &columns, &rows);
    return context_ok(scratch->context);
}
