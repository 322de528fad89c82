/* Prices on cliques, and the bound that they prove.
 *
 * A choice has at most one item of a clique. So for any prices of 0 or more, its weight is at most
 * their sum plus, for each group, the most that an item is worth after paying for its cliques. All
 * this is computed in integers: however the prices were found, the bound is a proof. */
#ifndef RAIL_SOLVE_TARIFF_H
#define RAIL_SOLVE_TARIFF_H

#include "solve/answer.h"
#include "solve/graph.h"

/* Amounts are weights times 2^shift. */
typedef struct {
    unsigned shift;
    BitRows cliques;
    ARRAY(int64_t) price; /* by clique, above 0 */
    int64_t *profit;      /* by item: its weight less the prices of its cliques */
    int64_t *best;        /* by group: the highest profit, or 0 */
    int64_t total;        /* the bound */
} Tariff;

/* Starts without prices. */
bool tariff_create(Tariff *tariff, Pool *pool, const Items *items);

/* Replaces the prices by these, one for each clique, rounded. */
bool tariff_set(Tariff *tariff, Pool *pool, const Items *items, const BitRows *cliques,
                const double *prices, Budget *budget);

/* The most that any choice with this item can be worth. */
static inline int64_t tariff_bound_with(const Tariff *tariff, const Items *items, uint32_t item) {
    return tariff->total - tariff->best[items->group[item]] + tariff->profit[item];
}

static inline int64_t tariff_target(const Tariff *tariff, const Answer *answer) {
    return answer_target(answer) << tariff->shift;
}

/* The most bits of a fraction that leave room for sums, beside these weights. */
unsigned tariff_shift(const Items *items);

#endif
