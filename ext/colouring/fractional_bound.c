#include "colouring/fractional_bound.h"

#include "base/assert.h"
#include "base/integers.h"
#include "base/reals.h"

/* The linear program that covers every row once with the least total amount of columns, where each
 * column is a set of rows and the caller brings them one by one: the revised simplex method with a
 * dense inverse, O(rows^2) for each pivot. It works in floating point, so it proves nothing. */

typedef struct {
    uint32_t count;   /* of rows, and of slots in the basis */
    uint32_t *column; /* by slot: the caller's number for it, or NONE for a row's surplus */
    double *amount;   /* by slot */
    double *price;    /* by row */
    double *inverse, *direction;
} Covering;

/* Never below the optimum by more than rounding, and at the optimum above it by less than this. */
#define COVERING_SLACK 1e-4

#define LEAST_GAIN 1e-6
#define LEAST_PIVOT 1e-7

/* Begins with the columns 0..count-1, each of which covers the row of its number. */
static bool covering_create(Covering *covering, Pool *pool, uint32_t count) {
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

static double covering_value(const Covering *covering) {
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

/* Whether a column would lower the value. */
static bool covering_gains(const Covering *covering, List rows) {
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

/* Takes in a column that gains, and pivots on until no price is below 0. False if the budget ends
 * or no pivot is safe; the amounts still cover the rows then. */
static bool covering_add(Covering *covering, List rows, uint32_t column, Budget *budget) {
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

enum { FULL_WEIGHT = 1 << 30, PRICE_OF_ONE = 1 << 24 };

/* Finds the heaviest set and takes its bound. Returns the sum of the weights, or -1 without a set.
 */
static int64_t find_set(const Colouring *colouring, HeaviestSet *set, Budget *budget) {
    const int64_t *weight = colouring->fractional->weight;
    int64_t total = 0;
    if (!budget_spend(budget, 20 + 8 * (uint64_t)colouring->items.group_count) ||
        !set->find(set, weight, budget))
        return -1;
    for (uint32_t group = 0; group < colouring->items.group_count; group++) {
        ASSERT(weight[group] >= 0 && weight[group] <= set->bound);
        total += weight[group];
    }
    if (total)
        colouring_raise_bound(colouring, (total - 1) / set->bound + 1);
    search_count(budget->context, COUNTER_COLOURING_SETS, 1);
    return total;
}

/* All weights are doubled when there is room, so that they keep their precision. */
static void lighten(const Colouring *colouring, List items) {
    FractionalColouring *fractional = colouring->fractional;
    int64_t *weight = fractional->weight, most = 0;
    for (uint32_t i = 0; i < items.count; i++) {
        uint32_t group = colouring->items.group[items.at[i]];
        weight[group] -= weight[group] >> fractional->stage;
        fractional->amount[items.at[i]]++;
    }
    for (uint32_t group = 0; group < colouring->items.group_count; group++)
        most = greatest(most, weight[group]);
    for (uint32_t group = 0; most <= FULL_WEIGHT / 2 && group < colouring->items.group_count;
         group++)
        weight[group] *= 2;
}

/* A stage lets weights move by a factor of about e^8, which does for the bound. Where the amounts
 * choose among items, an error of x takes 1 / x^2 steps for each colour. */
static void multiply_weights(Colouring *colouring, HeaviestSet *set, Budget *budget) {
    FractionalColouring *fractional = colouring->fractional;
    bool has_choice = colouring->items.count > colouring->items.group_count;
    int64_t passes = greatest(8, has_choice ? 1 << fractional->stage : 0);
    uint64_t steps = (uint64_t)(passes * colouring->count) << fractional->stage;
    for (; fractional->steps < steps; fractional->steps++) {
        if (!colouring_is_open(colouring) || find_set(colouring, set, budget) < 0)
            return;
        lighten(colouring, set->items);
    }
    fractional->steps = 0;
    colouring->is_relaxed = fractional->stage == LAST_STAGE;
    fractional->stage += !colouring->is_relaxed;
}

typedef struct {
    Colouring *colouring;
    HeaviestSet *set;
    Budget *budget;
    Covering covering;
    Lists columns; /* of items */
    List rows;     /* the groups of the latest set */
    double *best;  /* the prices that proved the most, scaled so that no set holds more than 1 */
    double best_sum;
} ColumnGeneration;

/* Prices that lean to the best so far swing less than those of the simplex (Wentges). */
static bool find_column(ColumnGeneration *search, double leaning) {
    const Items *items = &search->colouring->items;
    const HeaviestSet *set = search->set;
    int64_t *weight = search->colouring->fractional->weight;
    for (uint32_t group = 0; group < items->group_count; group++) {
        double price =
            leaning * search->best[group] + (1 - leaning) * search->covering.price[group];
        weight[group] = (int64_t)(greater(0, lesser(price, 64)) * PRICE_OF_ONE);
    }
    int64_t total = find_set(search->colouring, search->set, search->budget);
    if (total < 0)
        return false;
    if ((double)total > search->best_sum * (double)set->bound) {
        search->best_sum = (double)total / (double)set->bound;
        for (uint32_t group = 0; group < items->group_count; group++)
            search->best[group] = (double)weight[group] / (double)set->bound;
    }
    search->rows.count = set->items.count;
    for (uint32_t i = 0; i < set->items.count; i++)
        search->rows.at[i] = items->group[set->items.at[i]];
    return covering_gains(&search->covering, search->rows);
}

static bool add_column(Lists *columns, Pool *pool, List items) {
    for (uint32_t i = 0; i < items.count; i++)
        if (!lists_add(columns, pool, items.at[i]))
            return false;
    return lists_close(columns, pool);
}

static void take_amounts(const ColumnGeneration *search) {
    const Covering *covering = &search->covering;
    double *amount = search->colouring->fractional->amount;
    memset(amount, 0, search->colouring->items.count * sizeof *amount);
    for (uint32_t slot = 0; slot < covering->count; slot++) {
        if (covering->column[slot] >= lists_count(&search->columns))
            continue; /* a surplus */
        List items = lists_get(&search->columns, covering->column[slot]);
        for (uint32_t i = 0; i < items.count; i++)
            amount[items.at[i]] += covering->amount[slot];
    }
}

static void generate_columns(Colouring *colouring, HeaviestSet *set, Budget *budget, Pool *pool) {
    uint32_t count = colouring->items.group_count;
    double leaning = search_option(pool->context, OPTION_COLOURING_SMOOTHING) / 100.0;
    ColumnGeneration search = {colouring, set, budget, .rows.at = pool_indices(pool, count),
                               .best = pool_zeroed(pool, count, sizeof(double))};
    bool gains = budget_spend(budget, 2 * (uint64_t)count * count) &&
                 covering_create(&search.covering, pool, count);
    for (uint32_t group = 0; gains && group < count; group++)
        gains = add_column(&search.columns, pool, (List){&colouring->items.first[group], 1});
    while (gains && colouring_is_open(colouring) && !colouring->is_relaxed) {
        gains =
            (find_column(&search, leaning) || find_column(&search, 0)) &&
            add_column(&search.columns, pool, set->items) &&
            covering_add(&search.covering, search.rows, lists_count(&search.columns) - 1, budget);
        colouring->is_relaxed =
            covering_value(&search.covering) <= colouring->search->bound + COVERING_SLACK;
        search_count(pool->context, COUNTER_COLOURING_COLUMNS, gains);
    }
    if (context_ok(pool->context))
        take_amounts(&search);
}

static bool start(Colouring *colouring, Pool *pool) {
    FractionalColouring *fractional = pool_alloc(pool, 1, sizeof *fractional);
    double *amount = pool_zeroed(pool, colouring->items.count, sizeof *amount);
    int64_t *weight = pool_alloc(pool, colouring->items.group_count, sizeof *weight);
    if (!fractional || !amount || !weight)
        return false;
    for (uint32_t group = 0; group < colouring->items.group_count; group++)
        weight[group] = FULL_WEIGHT;
    *fractional = (FractionalColouring){amount, weight, FIRST_STAGE, 0};
    colouring->fractional = fractional;
    return true;
}

bool fractional_bound_raise(Colouring *colouring, HeaviestSet *set, Budget *budget) {
    Pool pool = {.context = budget->context};
    if (!colouring->fractional && !start(colouring, colouring->search->pool))
        return false;
    if (colouring->items.group_count <=
        (uint32_t)search_option(pool.context, OPTION_COLOURING_SIMPLEX_GROUPS))
        generate_columns(colouring, set, budget, &pool);
    else
        multiply_weights(colouring, set, budget);
    pool_clear(&pool);
    return context_ok(pool.context);
}

uint64_t fractional_bound_turn(const void *state, const Solver *solver, uint64_t ticks) {
    (void)solver;
    return ((const Colouring *)state)->is_relaxed ? 0 : ticks;
}
