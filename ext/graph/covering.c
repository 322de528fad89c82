#include "graph/covering.h"

#include "base/random.h"
#include "base/reals.h"

#define LEAST_GAIN 1e-6
#define LEAST_PIVOT 1e-7

bool covering_create(Covering *covering, Pool *pool, uint32_t count) {
    *covering = (Covering){count,
                           pool_indices(pool, count),
                           pool_zeroed(pool, count, sizeof(double)),
                           pool_zeroed(pool, count, sizeof(double)),
                           pool_zeroed(pool, count, count * sizeof(double)),
                           pool_zeroed(pool, count, sizeof(double))};
    if (!context_ok(pool->context))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        /* Demands that all differ a little keep the method from cycling. */
        double extra = (double)(scramble(i + 1) % 65536) / 65536 * COVERING_SLACK / count;
        covering->column[i] = i;
        covering->amount[i] = 1 + extra;
        covering->price[i] = covering->inverse[(size_t)i * count + i] = 1;
    }
    return true;
}

double covering_value(const Covering *covering) {
    double value = 0;
    for (uint32_t slot = 0; slot < covering->count; slot++)
        if (covering->column[slot] != NONE)
            value += covering->amount[slot];
    return value;
}

static double sum_over(const double *values, List rows) {
    double sum = 0;
    for (uint32_t i = 0; i < rows.count; i++)
        sum += values[rows.at[i]];
    return sum;
}

bool covering_gains(const Covering *covering, List rows) {
    return sum_over(covering->price, rows) > 1 + LEAST_GAIN;
}

static double *inverse_row(const Covering *covering, uint32_t slot) {
    return covering->inverse + (size_t)slot * covering->count;
}

static void add_multiple(double *restrict to, const double *restrict from, double factor,
                         uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        to[i] += factor * from[i];
}

static uint32_t leaving_slot(const Covering *covering) {
    const double *direction = covering->direction, *amount = covering->amount;
    uint32_t best = NONE;
    for (uint32_t slot = 0; slot < covering->count; slot++)
        if (direction[slot] > LEAST_PIVOT &&
            (best == NONE || amount[slot] * direction[best] < amount[best] * direction[slot]))
            best = slot;
    return best;
}

/* A surplus is a column of one row, with the other sign and no cost. */
static bool pivot(Covering *covering, List rows, uint32_t column, Budget *budget) {
    uint32_t count = covering->count;
    double sign = column == NONE ? -1 : 1, *direction = covering->direction;
    double loss = (column != NONE) - sign * sum_over(covering->price, rows);
    for (uint32_t slot = 0; slot < count; slot++)
        direction[slot] = sign * sum_over(inverse_row(covering, slot), rows);
    uint32_t leaving = leaving_slot(covering);
    if (leaving == NONE)
        return false;
    double *row = inverse_row(covering, leaving), *amount = covering->amount;
    uint64_t work = rows.count + 10;
    for (uint32_t i = 0; i < count; i++)
        row[i] /= direction[leaving];
    amount[leaving] /= direction[leaving];
    for (uint32_t slot = 0; slot < count; slot++) {
        if (slot == leaving || greater(direction[slot], -direction[slot]) < 1e-12)
            continue;
        add_multiple(inverse_row(covering, slot), row, -direction[slot], count);
        amount[slot] = greater(0, amount[slot] - direction[slot] * amount[leaving]);
        work++;
    }
    add_multiple(covering->price, row, loss, count);
    covering->column[leaving] = column;
    return budget_spend(budget, work * count);
}

bool covering_add(Covering *covering, List rows, uint32_t column, Budget *budget) {
    for (bool ok = pivot(covering, rows, column, budget); ok;) {
        uint32_t cheapest = 0;
        for (uint32_t row = 1; row < covering->count; row++)
            if (covering->price[row] < covering->price[cheapest])
                cheapest = row;
        if (covering->price[cheapest] > -LEAST_GAIN / covering->count)
            return true;
        ok = pivot(covering, (List){&cheapest, 1}, NONE, budget);
    }
    return false;
}
