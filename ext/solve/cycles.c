#include "solve/cycles.h"

#include "base/random.h"
#include "base/reals.h"

enum { MAX_LENGTH = 9, MOST_CAPACITY = 3 };

/* The cost of some rows is their slack plus the share that is in an odd number of them. A cycle is
 * overfull by half of what its cost is below 1. */
#define MOST_COST 0.92
#define MOST_SLACK 0.2
#define LEAST_OVERLAP 0.05
#define NOISE 1.5

typedef struct {
    double slack;
    double overlap; /* the share of its columns that are odd */
    bool is_touched, is_on_walk, is_in_cycle;
} Row;

typedef struct {
    const Lp *lp;
    Pool pool;
    Lists rows_of; /* by column */
    Row *rows;
    bool *is_odd; /* by column */
    uint32_t *touched, touched_count;
    uint32_t walk[MAX_LENGTH], length;
    RowDraft once, twice; /* the items in at least so many rows of a cycle */
    uint64_t random, work;
} Walker;

static void flip(Walker *walker, uint32_t row) {
    List columns = lists_get(&walker->lp->rows, row);
    for (uint32_t i = 0; i < columns.count; i++) {
        uint32_t column = columns.at[i];
        double share = walker->lp->x[column];
        List rows = lists_get(&walker->rows_of, column);
        walker->is_odd[column] = !walker->is_odd[column];
        for (uint32_t k = 0; share > 0 && k < rows.count; k++, walker->work += 2) {
            Row *met = &walker->rows[rows.at[k]];
            met->overlap += walker->is_odd[column] ? share : -share;
            walker->touched[walker->touched_count] = rows.at[k];
            walker->touched_count += !met->is_touched;
            met->is_touched = true;
        }
    }
    walker->work += 5 * (uint64_t)columns.count;
}

static double added_cost(const Walker *walker, uint32_t row) {
    const Row *state = &walker->rows[row];
    return walker->lp->capacity[row] + greater(-state->slack, 0) - 2 * state->overlap;
}

static bool is_usable(const Walker *walker, uint32_t row) {
    return walker->rows[row].slack <= MOST_SLACK && walker->lp->capacity[row] <= MOST_CAPACITY;
}

static uint32_t next_row(Walker *walker) {
    uint32_t best = NONE;
    double lowest = MOST_CAPACITY + NOISE;
    for (uint32_t i = 0; i < walker->touched_count; i++) {
        uint32_t row = walker->touched[i];
        double cost = added_cost(walker, row);
        if (cost >= lowest || walker->rows[row].is_on_walk ||
            walker->rows[row].overlap < LEAST_OVERLAP || !is_usable(walker, row))
            continue;
        cost += NOISE * random_below(&walker->random, 1024) / 1024;
        best = cost < lowest ? row : best;
        lowest = lesser(lowest, cost);
    }
    walker->work += 4 * (uint64_t)walker->touched_count;
    return best;
}

static void forget_walk(Walker *walker) {
    while (walker->length) {
        uint32_t row = walker->walk[--walker->length];
        List columns = lists_get(&walker->lp->rows, row);
        for (uint32_t k = 0; k < columns.count; k++)
            walker->is_odd[columns.at[k]] = false;
        walker->rows[row].is_on_walk = false;
    }
    while (walker->touched_count) {
        Row *row = &walker->rows[walker->touched[--walker->touched_count]];
        row->overlap = 0;
        row->is_touched = false;
    }
}

/* Returns how many of the walk's first rows make the best cycle, or 0. */
static uint32_t walk_from(Walker *walker, uint32_t row) {
    uint32_t best = 0, capacity = 0,
             longest = 3 + 2 * random_below(&walker->random, MAX_LENGTH / 2);
    for (double cost = 0, lowest = MOST_COST; row != NONE; row = next_row(walker)) {
        cost += added_cost(walker, row);
        capacity += walker->lp->capacity[row];
        walker->walk[walker->length++] = row;
        walker->rows[row].is_on_walk = true;
        if (capacity % 2 && cost < lowest) {
            lowest = cost;
            best = walker->length;
        }
        if (walker->length == longest)
            break;
        flip(walker, row);
    }
    return best;
}

static void count_items(Walker *walker, uint32_t word, Word bits) {
    if (walker->once.set[word] & bits)
        row_draft_add_word(&walker->twice, word, walker->once.set[word] & bits);
    row_draft_add_word(&walker->once, word, bits);
    walker->work += 5;
}

static bool add_cycle(Walker *walker, uint32_t length, Quotas *quotas, Pool *pool,
                      const Items *items) {
    uint32_t first_group = lists_count(&walker->lp->rows) - items->group_count, capacity = 0;
    for (uint32_t i = 0; i < length; i++) {
        uint32_t row = walker->walk[i];
        walker->rows[row].is_in_cycle = true;
        capacity += walker->lp->capacity[row];
        if (row < first_group) {
            BitRow set = bit_rows_get(&quotas->sets, row);
            for (uint32_t k = 0; k < set.count; k++)
                count_items(walker, set.place[k], set.bits[k]);
        } else {
            const uint32_t *group = &items->first[row - first_group];
            for (uint32_t word = group[0] / 64; word * 64 < group[1]; word++)
                count_items(walker, word, range_mask(word, group[0], group[1]));
        }
    }
    row_draft_clear(&walker->once);
    return !walker->twice.count || quotas_add(quotas, pool, &walker->twice, capacity / 2);
}

static bool walker_create(Walker *walker, const Items *items) {
    const Lp *lp = walker->lp;
    Pool *pool = &walker->pool;
    uint32_t count = lists_count(&lp->rows);
    walker->rows = pool_zeroed(pool, count, sizeof(Row));
    walker->is_odd = pool_zeroed(pool, lp->column_count, sizeof(bool));
    walker->touched = pool_alloc(pool, (size_t)count + 1, sizeof(uint32_t));
    if (!context_ok(pool->context) || !row_draft_create(&walker->once, pool, items->count) ||
        !row_draft_create(&walker->twice, pool, items->count) ||
        !lists_transpose(&walker->rows_of, pool, &lp->rows, lp->column_count))
        return false;
    for (uint32_t row = 0; row < count; row++) {
        List columns = lists_get(&lp->rows, row);
        walker->rows[row].slack = lp->capacity[row];
        for (uint32_t i = 0; i < columns.count; i++)
            walker->rows[row].slack -= lp->x[columns.at[i]];
    }
    walker->work = 5 * lp->rows.items.count;
    return true;
}

bool cycles_find(Quotas *quotas, Pool *pool, const Items *items, const Lp *lp, uint64_t *random,
                 Budget *budget) {
    Walker walker = {lp, {.context = pool->context}, .random = random_next(random)};
    bool ok = walker_create(&walker, items);
    for (uint32_t row = 0; ok && row < lists_count(&lp->rows) && budget_spend(budget, walker.work);
         row++) {
        walker.work = 5;
        if (walker.rows[row].is_in_cycle || !is_usable(&walker, row))
            continue;
        ok = add_cycle(&walker, walk_from(&walker, row), quotas, pool, items);
        forget_walk(&walker);
    }
    pool_clear(&walker.pool);
    return context_ok(pool->context);
}
