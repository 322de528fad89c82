/* Prices on quotas, and the bound that they prove.
 *
 * For any prices of 0 or more, the weight of a choice is at most the price of all the quotas'
 * capacity plus, for each group, the most that an item is worth after paying for its quotas. All
 * this is computed in integers: however the prices were found, the bound is a proof. */
#ifndef RAIL_PACKING_LP_DUAL_BOUND_H
#define RAIL_PACKING_LP_DUAL_BOUND_H

#include "graph/conflict_graph.h"
#include "packing/cuts/cut_pool.h"
#include "packing/incumbent.h"

/* What a search has left open. */
typedef struct {
    Word *alive;    /* the items that may be chosen */
    Word *must_run; /* the groups of which one must be */
} Leeway;

/* Amounts are weights times 2^shift. */
typedef struct {
    unsigned shift;
    BitRows sets;
    ARRAY(int64_t) price; /* by set, above 0 */
    bool has_cycles;      /* some set is not a clique */
    int64_t *profit;      /* by item: its weight less the prices of its sets */
    int64_t *best;        /* by group: the highest profit of an alternative, none being 0 */
    int64_t total;        /* the bound */
} Tariff;

/* The most bits of a fraction that leave room for sums, beside these weights. */
unsigned tariff_shift(const Items *items);

/* Starts without prices. */
bool tariff_create(Tariff *tariff, Pool *pool, const Items *items);

/* Replaces the prices by those of the quotas, rounded. Only items that are alive get a profit. */
bool tariff_set(Tariff *tariff, Pool *pool, const Items *items, const Quotas *quotas,
                const Leeway *leeway, Budget *budget);

bool tariff_copy(Tariff *to, Pool *pool, const Items *items, const Tariff *from);

/* The most that any choice with this item can be worth. */
static inline int64_t tariff_bound_with(const Tariff *tariff, const Items *items, uint32_t item) {
    return tariff->total - tariff->best[items->group[item]] + tariff->profit[item];
}

static inline int64_t tariff_target(const Tariff *tariff, const Incumbent *incumbent) {
    return incumbent_target(incumbent) << tariff->shift;
}

#endif
