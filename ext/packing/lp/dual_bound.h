/* The exact dual bound: dual prices on cuts, and the reduced costs and the bound that they give.
 *
 * For any prices of 0 or more, the weight of a choice is at most the price of all the cuts'
 * capacity plus, for each group, the highest reduced cost, which is what an item is worth after
 * paying for its cuts. All this is computed in integers: however the prices were found, the bound
 * is a proof. */
#ifndef RAIL_PACKING_LP_DUAL_BOUND_H
#define RAIL_PACKING_LP_DUAL_BOUND_H

#include "packing/cuts/cut_pool.h"
#include "packing/incumbent.h"

/* What a search has left open. */
typedef struct {
    Word *alive;    /* the items that may be chosen */
    Word *must_run; /* the groups of which one must be */
} Domain;

/* Amounts are weights times 2^shift. */
typedef struct {
    unsigned shift;
    BitRows sets;
    ARRAY(int64_t) price;  /* by set, above 0 */
    bool has_cycles;       /* some set is not a clique */
    int64_t *reduced_cost; /* by item: its weight less the prices of its sets */
    int64_t *best;         /* by group: the highest reduced cost of an alternative, none being 0 */
    int64_t total;         /* the bound */
} DualBound;

/* The most bits of a fraction that leave room for sums, beside these weights. */
unsigned dual_bound_shift(const Items *items);

/* Starts without prices. */
bool dual_bound_create(DualBound *dual, Pool *pool, const Items *items);

/* Takes the prices of the cuts, rounded. Only items that are alive get a reduced cost. */
bool dual_bound_set(DualBound *dual, Pool *pool, const Items *items, const CutPool *cuts,
                    const Domain *domain, Budget *budget);

bool dual_bound_copy(DualBound *to, Pool *pool, const Items *items, const DualBound *from);

/* The most that any choice with this item can be worth. */
static inline int64_t dual_bound_with(const DualBound *dual, const Items *items, uint32_t item) {
    return dual->total - dual->best[items->group[item]] + dual->reduced_cost[item];
}

static inline int64_t dual_bound_target(const DualBound *dual, const Incumbent *incumbent) {
    return incumbent_target(incumbent) << dual->shift;
}

#endif
