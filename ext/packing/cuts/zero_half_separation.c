#include "packing/cuts/zero_half_separation.h"

#include "base/random.h"
#include "base/reals.h"
#include "packing/cuts/zero_half_cut.h"

enum { LEAST_LENGTH = 5 }; /* three cliques give just another */

/* The cost of some rows is their slack plus the share that is in an odd number of them. A cycle is
 * overfull by half of what its cost is below 1, and a ring can take much off it. */
#define MOST_COST 1.5
#define MOST_SLACK 0.2
#define LEAST_OVERLAP 0.05
#define NOISE 1.5

typedef struct {
    float cost;    /* of adding it, if none of its items is odd */
    float overlap; /* the share of its items that are odd */
    bool is_touched, is_on_walk, is_in_cycle;
} CycleRow;

typedef struct {
    Support *support;
    Lists full;    /* the cliques that are nearly full, as their items in the support */
    Lists rows_of; /* by item */
    ARRAY(CycleRow) rows;
    bool *is_odd; /* by item */
    uint32_t *touched, touched_count;
    uint32_t walk[MAX_RING_LENGTH], length;
    Ring ring;
} Walker;

static void flip(Walker *walker, uint32_t row) {
    List items = lists_get(&walker->full, row);
    uint32_t touched_count = walker->touched_count;
    for (uint32_t i = 0; i < items.count; i++) {
        uint32_t item = items.at[i];
        List rows = lists_get(&walker->rows_of, item);
        walker->is_odd[item] = !walker->is_odd[item];
        float share = (float)walker->support->share[item];
        share = walker->is_odd[item] ? share : -share;
        for (uint32_t k = 0; k < rows.count; k++) {
            CycleRow *met = &walker->rows.at[rows.at[k]];
            met->overlap += share;
            walker->touched[touched_count] = rows.at[k];
            touched_count += !met->is_touched;
            met->is_touched = true;
        }
        walker->support->work += 6 + rows.count;
    }
    walker->touched_count = touched_count;
}

static double added_cost(const Walker *walker, uint32_t row) {
    return walker->rows.at[row].cost - 2.0 * walker->rows.at[row].overlap;
}

static uint32_t next_row(Walker *walker) {
    uint32_t best = NONE;
    double lowest = 2 + NOISE;
    for (uint32_t i = 0; i < walker->touched_count; i++) {
        uint32_t row = walker->touched[i];
        double cost = added_cost(walker, row);
        if (cost >= lowest || walker->rows.at[row].is_on_walk ||
            walker->rows.at[row].overlap < LEAST_OVERLAP)
            continue;
        cost += NOISE * random_below(&walker->support->random, 1024) / 1024;
        best = cost < lowest ? row : best;
        lowest = lesser(lowest, cost);
    }
    walker->support->work += 3 * (uint64_t)walker->touched_count;
    return best;
}

static void forget_walk(Walker *walker) {
    while (walker->length) {
        uint32_t row = walker->walk[--walker->length];
        List items = lists_get(&walker->full, row);
        for (uint32_t k = 0; k < items.count; k++)
            walker->is_odd[items.at[k]] = false;
        walker->rows.at[row].is_on_walk = false;
    }
    while (walker->touched_count) {
        CycleRow *row = &walker->rows.at[walker->touched[--walker->touched_count]];
        row->overlap = 0;
        row->is_touched = false;
    }
}

/* Returns how many of the walk's first rows make the best cycle, or 0. */
static uint32_t walk_from(Walker *walker, uint32_t row) {
    uint32_t best = 0, lengths = (MAX_RING_LENGTH - LEAST_LENGTH) / 2 + 1,
             longest = LEAST_LENGTH + 2 * random_below(&walker->support->random, lengths);
    for (double cost = 0, lowest = MOST_COST; row != NONE; row = next_row(walker)) {
        cost += added_cost(walker, row);
        walker->walk[walker->length++] = row;
        walker->rows.at[row].is_on_walk = true;
        if (walker->length >= LEAST_LENGTH && walker->length % 2 && cost < lowest) {
            lowest = cost;
            best = walker->length;
        }
        if (walker->length == longest)
            break;
        flip(walker, row);
    }
    return best;
}

static bool try_cycle(Walker *walker, uint32_t length, Quotas *quotas, Pool *pool) {
    Ring *ring = &walker->ring;
    uint32_t before = quotas_count(quotas);
    for (; ring->length < length; ring->length++) {
        List items = lists_get(&walker->full, walker->walk[ring->length]);
        for (uint32_t i = 0; i < items.count; i++)
            if (!array_push(&walker->support->pool, &ring->cliques[ring->length], items.at[i]))
                return false;
    }
    bool ok = ring_cut(ring, quotas, pool);
    for (uint32_t i = 0; i < length; i++)
        walker->rows.at[walker->walk[i]].is_in_cycle |= quotas_count(quotas) > before;
    return ok;
}

/* Makes the items that were added since the last row a row, if they nearly fill it. */
static bool close_if_full(Walker *walker, size_t begin) {
    Pool *pool = &walker->support->pool;
    Indices *items = &walker->full.items;
    double load = 0;
    for (size_t i = begin; i < items->count; i++)
        load += walker->support->share[items->at[i]];
    walker->support->work += 20 + 4 * (items->count - begin);
    if (load >= 1 - MOST_SLACK && items->count - begin >= 2)
        return lists_close(&walker->full, pool) &&
               array_push(pool, &walker->rows, (CycleRow){.cost = (float)greater(load, 1)});
    items->count = begin;
    return true;
}

static bool add_clique(Walker *walker, BitRow clique) {
    size_t begin = walker->full.items.count;
    for (BitWalk walk = bit_walk(clique, walker->support->used); bit_walk_next(&walk);)
        if (!lists_add(&walker->full, &walker->support->pool, walk.bit))
            return false;
    return close_if_full(walker, begin);
}

static bool add_group(Walker *walker, Run group) {
    size_t begin = walker->full.items.count;
    for (uint32_t item = group.first;
         (item = bitset_first_in(walker->support->used, item, group.end)) != NONE; item++)
        if (!lists_add(&walker->full, &walker->support->pool, item))
            return false;
    return close_if_full(walker, begin);
}

static bool walker_create(Walker *walker, const Quotas *quotas, Budget *budget) {
    Support *support = walker->support;
    const Items *items = &support->graph->items;
    for (uint32_t group = 0; group < items->group_count; group++)
        if (!add_group(walker, graph_group(support->graph, group)) ||
            !support_spend(support, budget))
            return false;
    for (uint32_t i = 0; i < quotas_count(quotas); i++)
        if (quotas->list.at[i].capacity == 1 &&
            !(add_clique(walker, bit_rows_get(&quotas->sets, i)) && support_spend(support, budget)))
            return false;
    walker->is_odd = pool_zeroed(&support->pool, items->count, sizeof(bool));
    walker->touched = pool_alloc(&support->pool, walker->rows.count + 1, sizeof(uint32_t));
    return walker->is_odd && walker->touched && ring_create(&walker->ring, support) &&
           lists_transpose(&walker->rows_of, &support->pool, &walker->full, items->count);
}

/* A cycle with a price is full, so any gain that its ring makes is a cut. */
static bool recall_cycles(Walker *walker, Quotas *quotas, Pool *pool, double part, Budget *budget) {
    for (uint32_t i = quotas_count(quotas); i-- > 0 && support_spend(walker->support, budget);) {
        Quota quota = quotas->list.at[i];
        if (quota.capacity > 1 && quota.price > 0 && support_picks(walker->support, part) &&
            !(ring_recall(&walker->ring, quotas, i) && ring_cut(&walker->ring, quotas, pool)))
            return false;
    }
    return true;
}

bool cycles_find(Quotas *quotas, Pool *pool, Support *support, double part, Budget *budget) {
    Walker walker = {.support = support};
    bool ok = walker_create(&walker, quotas, budget) &&
              recall_cycles(&walker, quotas, pool, 2 * part, budget);
    for (uint32_t row = 0; ok && row < walker.rows.count && support_spend(support, budget); row++) {
        if (walker.rows.at[row].is_in_cycle || !support_picks(support, part))
            continue;
        uint32_t length = walk_from(&walker, row);
        ok = !length || try_cycle(&walker, length, quotas, pool);
        forget_walk(&walker);
    }
    return context_ok(pool->context);
}
