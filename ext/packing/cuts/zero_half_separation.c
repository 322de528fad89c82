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

static void flip(CycleSeparator *search, uint32_t row) {
    List items = lists_get(&search->full, row);
    uint32_t touched_count = search->touched_count;
    for (uint32_t i = 0; i < items.count; i++) {
        uint32_t item = items.at[i];
        List rows = lists_get(&search->rows_of, item);
        search->is_odd[item] = !search->is_odd[item];
        float share = (float)search->support->share[item];
        share = search->is_odd[item] ? share : -share;
        for (uint32_t k = 0; k < rows.count; k++) {
            CycleRow *met = &search->rows.at[rows.at[k]];
            met->overlap += share;
            search->touched[touched_count] = rows.at[k];
            touched_count += !met->is_touched;
            met->is_touched = true;
        }
        search->support->work += 6 + rows.count;
    }
    search->touched_count = touched_count;
}

static double added_cost(const CycleSeparator *search, uint32_t row) {
    return search->rows.at[row].cost - 2.0 * search->rows.at[row].overlap;
}

static uint32_t next_row(CycleSeparator *search) {
    uint32_t best = NONE;
    double lowest = 2 + NOISE;
    for (uint32_t i = 0; i < search->touched_count; i++) {
        uint32_t row = search->touched[i];
        double cost = added_cost(search, row);
        if (cost >= lowest || search->rows.at[row].is_on_walk ||
            search->rows.at[row].overlap < LEAST_OVERLAP)
            continue;
        cost += NOISE * random_below(&search->support->random, 1024) / 1024;
        best = cost < lowest ? row : best;
        lowest = lesser(lowest, cost);
    }
    search->support->work += 3 * (uint64_t)search->touched_count;
    return best;
}

static void forget_walk(CycleSeparator *search) {
    while (search->length) {
        uint32_t row = search->walk[--search->length];
        List items = lists_get(&search->full, row);
        for (uint32_t k = 0; k < items.count; k++)
            search->is_odd[items.at[k]] = false;
        search->rows.at[row].is_on_walk = false;
    }
    while (search->touched_count) {
        CycleRow *row = &search->rows.at[search->touched[--search->touched_count]];
        row->overlap = 0;
        row->is_touched = false;
    }
}

/* Returns how many of the walk's first rows make the best cycle, or 0. */
static uint32_t walk_from(CycleSeparator *search, uint32_t row) {
    uint32_t best = 0, lengths = (MAX_CYCLE_LENGTH - LEAST_LENGTH) / 2 + 1,
             longest = LEAST_LENGTH + 2 * random_below(&search->support->random, lengths);
    for (double cost = 0, lowest = MOST_COST; row != NONE; row = next_row(search)) {
        cost += added_cost(search, row);
        search->walk[search->length++] = row;
        search->rows.at[row].is_on_walk = true;
        if (search->length >= LEAST_LENGTH && search->length % 2 && cost < lowest) {
            lowest = cost;
            best = search->length;
        }
        if (search->length == longest)
            break;
        flip(search, row);
    }
    return best;
}

static bool try_cycle(CycleSeparator *search, uint32_t length, CutPool *cuts, Pool *pool) {
    OddCycle *cycle = &search->cycle;
    uint32_t before = cut_pool_count(cuts);
    for (; cycle->length < length; cycle->length++) {
        List items = lists_get(&search->full, search->walk[cycle->length]);
        for (uint32_t i = 0; i < items.count; i++)
            if (!array_push(&search->support->pool, &cycle->cliques[cycle->length], items.at[i]))
                return false;
    }
    bool ok = zero_half_cut_add(cycle, cuts, pool);
    for (uint32_t i = 0; i < length; i++)
        search->rows.at[search->walk[i]].is_in_cycle |= cut_pool_count(cuts) > before;
    return ok;
}

/* Makes the items that were added since the last row a row, if they nearly fill it. */
static bool close_if_full(CycleSeparator *search, size_t begin) {
    Pool *pool = &search->support->pool;
    Indices *items = &search->full.items;
    double load = 0;
    for (size_t i = begin; i < items->count; i++)
        load += search->support->share[items->at[i]];
    search->support->work += 20 + 4 * (items->count - begin);
    if (load >= 1 - MOST_SLACK && items->count - begin >= 2)
        return lists_close(&search->full, pool) &&
               array_push(pool, &search->rows, (CycleRow){.cost = (float)greater(load, 1)});
    items->count = begin;
    return true;
}

static bool add_clique(CycleSeparator *search, BitRow clique) {
    size_t begin = search->full.items.count;
    for (BitWalk walk = bit_walk(clique, search->support->used); bit_walk_next(&walk);)
        if (!lists_add(&search->full, &search->support->pool, walk.bit))
            return false;
    return close_if_full(search, begin);
}

static bool add_group(CycleSeparator *search, Run group) {
    size_t begin = search->full.items.count;
    for (uint32_t item = group.first;
         (item = bitset_first_in(search->support->used, item, group.end)) != NONE; item++)
        if (!lists_add(&search->full, &search->support->pool, item))
            return false;
    return close_if_full(search, begin);
}

static bool separator_create(CycleSeparator *search, const CutPool *cuts, Budget *budget) {
    Support *support = search->support;
    const Items *items = &support->graph->items;
    for (uint32_t group = 0; group < items->group_count; group++)
        if (!add_group(search, graph_group(support->graph, group)) ||
            !support_spend(support, budget))
            return false;
    for (uint32_t i = 0; i < cut_pool_count(cuts); i++)
        if (cuts->list.at[i].capacity == 1 &&
            !(add_clique(search, bit_rows_get(&cuts->sets, i)) && support_spend(support, budget)))
            return false;
    search->is_odd = pool_zeroed(&support->pool, items->count, sizeof(bool));
    search->touched = pool_alloc(&support->pool, search->rows.count + 1, sizeof(uint32_t));
    return search->is_odd && search->touched && zero_half_cut_create(&search->cycle, support) &&
           lists_transpose(&search->rows_of, &support->pool, &search->full, items->count);
}

/* A cycle with a price is full, so any improvement of it is violated. */
static bool recall_cycles(CycleSeparator *search, CutPool *cuts, Pool *pool, double part,
                          Budget *budget) {
    for (uint32_t i = cut_pool_count(cuts); i-- > 0 && support_spend(search->support, budget);) {
        PooledCut cut = cuts->list.at[i];
        if (cut.capacity > 1 && cut.price > 0 && support_picks(search->support, part) &&
            !(zero_half_cut_recall(&search->cycle, cuts, i) &&
              zero_half_cut_add(&search->cycle, cuts, pool)))
            return false;
    }
    return true;
}

bool zero_half_separation_run(CutPool *cuts, Pool *pool, Support *support, double part,
                              Budget *budget) {
    CycleSeparator search = {.support = support};
    bool ok = separator_create(&search, cuts, budget) &&
              recall_cycles(&search, cuts, pool, 2 * part, budget);
    for (uint32_t row = 0; ok && row < search.rows.count && support_spend(support, budget); row++) {
        if (search.rows.at[row].is_in_cycle || !support_picks(support, part))
            continue;
        uint32_t length = walk_from(&search, row);
        ok = !length || try_cycle(&search, length, cuts, pool);
        forget_walk(&search);
    }
    return context_ok(pool->context);
}
