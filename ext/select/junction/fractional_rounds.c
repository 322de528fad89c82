#include "select/junction/fractional_rounds.h"

#include "base/integers.h"
#include "base/reals.h"
#include "graph/covering.h"

enum { PRICE_OF_ONE = 1 << 24 };

/* Prices that lean this far to the best so far swing less than those of the simplex (Wentges). */
#define LEANING 0.8

typedef struct {
    FractionalRounds *relaxation;
    const Junction *junction;
    Budget *budget;
    Pool pool;
    int64_t *price; /* these three by train */
    double *wanted; /* the next prices, from 0 to about 1 */
    double *best;   /* those that proved the most, scaled so that no round holds more than 1 */
    double best_sum;
    List served; /* the trains of the latest set */
} Pricing;

static bool pricing_start(Pricing *pricing, FractionalRounds *relaxation, Budget *budget) {
    const Junction *junction = relaxation->heaviest.junction;
    Pool *pool = &pricing->pool;
    *pricing = (Pricing){relaxation, junction, budget, .pool.context = budget->context};
    pricing->price = pool_zeroed(pool, junction->train_count, sizeof *pricing->price);
    pricing->wanted = pool_zeroed(pool, junction->train_count, sizeof *pricing->wanted);
    pricing->best = pool_zeroed(pool, junction->train_count, sizeof *pricing->best);
    pricing->served.at = pool_indices(pool, junction->train_count);
    return context_ok(pool->context);
}

static void take_bound(Pricing *pricing, int64_t sum, int64_t per_round) {
    FractionalRounds *relaxation = pricing->relaxation;
    relaxation->bound = (uint32_t)greatest(relaxation->bound, (sum + per_round - 1) / per_round);
    relaxation->is_solved = relaxation->bound >= relaxation->enough;
    if ((double)sum / (double)per_round <= pricing->best_sum)
        return;
    pricing->best_sum = (double)sum / (double)per_round;
    for (uint32_t train = 0; train < pricing->junction->train_count; train++)
        pricing->best[train] = (double)pricing->price[train] / (double)per_round;
}

/* Finds the heaviest set under the wanted prices. No single search may take all that is left. */
static bool find_set(Pricing *pricing) {
    Heaviest *heaviest = &pricing->relaxation->heaviest;
    int64_t sum = 0;
    for (uint32_t train = 0; train < pricing->junction->train_count; train++)
        sum += pricing->price[train] =
            (int64_t)(greater(0, lesser(pricing->wanted[train], 64)) * PRICE_OF_ONE);
    Budget share = budget_lend(pricing->budget, pricing->budget->left / 4);
    bool found = heaviest_find(heaviest, pricing->price, &share);
    budget_return(pricing->budget, &share);
    if (!found)
        return false;
    if (sum)
        take_bound(pricing, sum, heaviest->bound);
    pricing->served.count = heaviest->chosen.count;
    for (uint32_t i = 0; i < heaviest->chosen.count; i++)
        pricing->served.at[i] = pricing->junction->train_of[heaviest->chosen.at[i]];
    return budget_spend(pricing->budget, 500 + 10 * (uint64_t)pricing->junction->train_count);
}

static bool find_column(Pricing *pricing, const Covering *covering, double leaning) {
    for (uint32_t train = 0; train < covering->count; train++)
        pricing->wanted[train] =
            leaning * pricing->best[train] + (1 - leaning) * covering->price[train];
    return find_set(pricing) && covering_gains(covering, pricing->served);
}

static bool add_column(Lists *columns, Pool *pool, List paths) {
    for (uint32_t i = 0; i < paths.count; i++)
        if (!lists_add(columns, pool, paths.at[i]))
            return false;
    return lists_close(columns, pool);
}

static void generate_columns(Pricing *pricing, Covering *covering, Lists *columns) {
    FractionalRounds *relaxation = pricing->relaxation;
    for (bool gains = true; gains && !relaxation->is_solved;) {
        gains = (find_column(pricing, covering, LEANING) || find_column(pricing, covering, 0)) &&
                add_column(columns, &pricing->pool, relaxation->heaviest.chosen) &&
                covering_add(covering, pricing->served, lists_count(columns) - 1, pricing->budget);
        if (covering_value(covering) <= relaxation->bound + COVERING_SLACK)
            relaxation->is_solved = true;
    }
}

static void run_simplex(Pricing *pricing) {
    const Junction *junction = pricing->junction;
    Covering covering;
    Lists columns = {0}; /* of paths */
    if (!budget_spend(pricing->budget,
                      2 * (uint64_t)junction->train_count * junction->train_count) ||
        !covering_create(&covering, &pricing->pool, junction->train_count))
        return;
    for (uint32_t train = 0; train < junction->train_count; train++)
        if (!add_column(&columns, &pricing->pool, (List){&junction->first_path[train], 1}))
            return;
    generate_columns(pricing, &covering, &columns);
    for (uint32_t slot = 0; slot < covering.count; slot++) {
        if (covering.column[slot] >= lists_count(&columns))
            continue; /* a surplus */
        List paths = lists_get(&columns, covering.column[slot]);
        for (uint32_t i = 0; i < paths.count; i++)
            pricing->relaxation->flow[paths.at[i]] += covering.amount[slot];
    }
}

bool relax_exactly(FractionalRounds *relaxation, Budget *budget) {
    Pricing pricing;
    if (pricing_start(&pricing, relaxation, budget))
        run_simplex(&pricing);
    pool_clear(&pricing.pool);
    return context_ok(budget->context);
}

/* The trains that were served become cheaper. */
static void serve(Pricing *pricing, double step) {
    List paths = pricing->relaxation->heaviest.chosen;
    double highest = 0;
    for (uint32_t i = 0; i < paths.count; i++) {
        pricing->relaxation->flow[paths.at[i]]++;
        pricing->wanted[pricing->served.at[i]] *= 1 - step;
    }
    for (uint32_t train = 0; train < pricing->junction->train_count; train++)
        highest = greater(highest, pricing->wanted[train]);
    for (uint32_t train = 0; train < pricing->junction->train_count; train++)
        pricing->wanted[train] = greater(pricing->wanted[train] / highest, 1e-30);
}

bool relax_roughly(FractionalRounds *relaxation, uint32_t stage, Budget *budget) {
    Pricing pricing;
    uint64_t fineness = (uint64_t)2 << least(stage, 12);
    if (pricing_start(&pricing, relaxation, budget)) {
        for (uint32_t train = 0; train < pricing.junction->train_count; train++)
            pricing.wanted[train] = 1;
        for (uint64_t left = 4 * fineness * fineness * relaxation->enough;
             left && !relaxation->is_solved && find_set(&pricing); left--)
            serve(&pricing, 1 / (double)fineness);
    }
    pool_clear(&pricing.pool);
    return context_ok(budget->context);
}
