#include "packing/cuts/zero_half_separation.h"

#include "base/random.h"
#include "base/reals.h"
#include "packing/cuts/zero_half_cut.h"

enum { LEAST_LENGTH = 5 }; /* three cliques give just another */

/* The cost of some rows is their slack plus the share that is in an odd number of them. A cycle is
 * overfull by half of what its cost is below 1, and improving it can take much off that. */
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
    uint32_t walk[MAX_CYCLE_LENGTH], length;
    OddCycle cycle;
} CycleSeparator;

static void flip(CycleSeparator *separator, uint32_t row) {
    List items = lists_get(&separator->full, row);
    uint32_t touched_count = separator->touched_count;
    for (uint32_t i = 0; i < items.count; i++) {
        uint32_t item = items.at[i];
        List rows = lists_get(&separator->rows_of, item);
        separator->is_odd[item] = !separator->is_odd[item];
        float share = (float)separator->support->share[item];
        share = separator->is_odd[item] ? share : -share;
        for (uint32_t k = 0; k < rows.count; k++) {
            CycleRow *met = &separator->rows.at[rows.at[k]];
            met->overlap += share;
            separator->touched[touched_count] = rows.at[k];
            touched_count += !met->is_touched;
            met->is_touched = true;
        }
        separator->support->work += 6 + rows.count;
    }
    separator->touched_count = touched_count;
}

static double added_cost(const CycleSeparator *separator, uint32_t row) {
    return separator->rows.at[row].cost - 2.0 * separator->rows.at[row].overlap;
}

static uint32_t next_row(CycleSeparator *separator) {
    uint32_t best = NONE;
    double lowest = 2 + NOISE;
    for (uint32_t i = 0; i < separator->touched_count; i++) {
        uint32_t row = separator->touched[i];
        double cost = added_cost(separator, row);
        if (cost >= lowest || separator->rows.at[row].is_on_walk ||
            separator->rows.at[row].overlap < LEAST_OVERLAP)
            continue;
        cost += NOISE * random_below(&separator->support->random, 1024) / 1024;
        best = cost < lowest ? row : best;
        lowest = lesser(lowest, cost);
    }
    separator->support->work += 3 * (uint64_t)separator->touched_count;
    return best;
}

static void forget_walk(CycleSeparator *separator) {
    while (separator->length) {
        uint32_t row = separator->walk[--separator->length];
        List items = lists_get(&separator->full, row);
        for (uint32_t k = 0; k < items.count; k++)
            separator->is_odd[items.at[k]] = false;
        separator->rows.at[row].is_on_walk = false;
    }
    while (separator->touched_count) {
        CycleRow *row = &separator->rows.at[separator->touched[--separator->touched_count]];
        row->overlap = 0;
        row->is_touched = false;
    }
}

/* Returns how many of the walk's first rows make the best cycle, or 0. */
static uint32_t walk_from(CycleSeparator *separator, uint32_t row) {
    uint32_t best = 0, lengths = (MAX_CYCLE_LENGTH - LEAST_LENGTH) / 2 + 1,
             longest = LEAST_LENGTH + 2 * random_below(&separator->support->random, lengths);
    for (double cost = 0, lowest = MOST_COST; row != NONE; row = next_row(separator)) {
        cost += added_cost(separator, row);
        separator->walk[separator->length++] = row;
        separator->rows.at[row].is_on_walk = true;
        if (separator->length >= LEAST_LENGTH && separator->length % 2 && cost < lowest) {
            lowest = cost;
            best = separator->length;
        }
        if (separator->length == longest)
            break;
        flip(separator, row);
    }
    return best;
}

static bool try_cycle(CycleSeparator *separator, uint32_t length, CutPool *cuts, Pool *pool) {
    OddCycle *cycle = &separator->cycle;
    uint32_t before = cut_pool_count(cuts);
    for (; cycle->length < length; cycle->length++) {
        List items = lists_get(&separator->full, separator->walk[cycle->length]);
        for (uint32_t i = 0; i < items.count; i++)
            if (!array_push(&separator->support->pool, &cycle->cliques[cycle->length], items.at[i]))
                return false;
    }
    bool ok = zero_half_cut_add(cycle, cuts, pool);
    for (uint32_t i = 0; i < length; i++)
        separator->rows.at[separator->walk[i]].is_in_cycle |= cut_pool_count(cuts) > before;
    return ok;
}

/* Makes the items that were added since the last row a row, if they nearly fill it. */
static bool close_if_full(CycleSeparator *separator, size_t begin) {
    Pool *pool = &separator->support->pool;
    Indices *items = &separator->full.items;
    double load = 0;
    for (size_t i = begin; i < items->count; i++)
        load += separator->support->share[items->at[i]];
    separator->support->work += 20 + 4 * (items->count - begin);
    if (load >= 1 - MOST_SLACK && items->count - begin >= 2)
        return lists_close(&separator->full, pool) &&
               array_push(pool, &separator->rows, (CycleRow){.cost = (float)greater(load, 1)});
    items->count = begin;
    return true;
}

static bool add_clique(CycleSeparator *separator, BitRow clique) {
    size_t begin = separator->full.items.count;
    for (BitWalk walk = bit_walk(clique, separator->support->used); bit_walk_next(&walk);)
        if (!lists_add(&separator->full, &separator->support->pool, walk.bit))
            return false;
    return close_if_full(separator, begin);
}

static bool add_group(CycleSeparator *separator, Run group) {
    size_t begin = separator->full.items.count;
    for (uint32_t item = group.first;
         (item = bitset_first_in(separator->support->used, item, group.end)) != NONE; item++)
        if (!lists_add(&separator->full, &separator->support->pool, item))
            return false;
    return close_if_full(separator, begin);
}

static bool separator_create(CycleSeparator *separator, const CutPool *cuts, Budget *budget) {
    Support *support = separator->support;
    const Items *items = &support->graph->items;
    for (uint32_t group = 0; group < items->group_count; group++)
        if (!add_group(separator, graph_group(support->graph, group)) ||
            !support_spend(support, budget))
            return false;
    for (uint32_t i = 0; i < cut_pool_count(cuts); i++)
        if (cuts->list.at[i].capacity == 1 &&
            !(add_clique(separator, bit_rows_get(&cuts->sets, i)) &&
              support_spend(support, budget)))
            return false;
    separator->is_odd = pool_zeroed(&support->pool, items->count, sizeof(bool));
    separator->touched = pool_alloc(&support->pool, separator->rows.count + 1, sizeof(uint32_t));
    return separator->is_odd && separator->touched &&
           zero_half_cut_create(&separator->cycle, support) &&
           lists_transpose(&separator->rows_of, &support->pool, &separator->full, items->count);
}

/* A cycle with a price is full, so any improvement of it is violated. */
static bool recall_cycles(CycleSeparator *separator, CutPool *cuts, Pool *pool, double part,
                          Budget *budget) {
    for (uint32_t i = cut_pool_count(cuts); i-- > 0 && support_spend(separator->support, budget);) {
        PooledCut cut = cuts->list.at[i];
        if (cut.capacity > 1 && cut.price > 0 && support_picks(separator->support, part) &&
            !(zero_half_cut_recall(&separator->cycle, cuts, i) &&
              zero_half_cut_add(&separator->cycle, cuts, pool)))
            return false;
    }
    return true;
}

bool zero_half_separation_run(CutPool *cuts, Pool *pool, Support *support, double part,
                              Budget *budget) {
    CycleSeparator separator = {.support = support};
    bool ok = separator_create(&separator, cuts, budget) &&
              recall_cycles(&separator, cuts, pool, 2 * part, budget);
    for (uint32_t row = 0; ok && row < separator.rows.count && support_spend(support, budget);
         row++) {
        if (separator.rows.at[row].is_in_cycle || !support_picks(support, part))
            continue;
        uint32_t length = walk_from(&separator, row);
        ok = !length || try_cycle(&separator, length, cuts, pool);
        forget_walk(&separator);
    }
    return context_ok(pool->context);
}
