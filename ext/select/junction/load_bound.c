#include "select/junction/load_bound.h"

#include <string.h>

#include "base/integers.h"
#include "base/reals.h"

enum { HIGHEST_PRICE = 1 << 24 };

bool load_of_one_vertex(const Junction *junction, Context *context, uint32_t *bound) {
    for (uint32_t vertex = 0; vertex < lists_count(&junction->through); vertex++) {
        List paths = lists_get(&junction->through, vertex);
        uint32_t load = 0;
        for (uint32_t i = 0; i < paths.count; i++) {
            const uint32_t *first = &junction->first_path[junction->train_of[paths.at[i]]];
            uint32_t last = i + first[1] - first[0] - 1;
            load += paths.at[i] == first[0] && last < paths.count && paths.at[last] == first[1] - 1;
        }
        *bound = (uint32_t)greatest(*bound, load);
        if (!context_work(context, 5 * (uint64_t)paths.count))
            return false;
    }
    return true;
}

typedef struct {
    const Junction *junction;
    uint32_t count; /* of vertices, which the arrays are by */
    double *share;  /* of the highest price */
    uint32_t *price, *load;
} VertexPrices;

/* Sends the train along its cheapest path, and returns what it pays. */
static int64_t send(const VertexPrices *prices, uint32_t train) {
    const Junction *junction = prices->junction;
    int64_t lowest = INT64_MAX;
    List cheapest = {0};
    for (uint32_t path = junction->first_path[train]; path < junction->first_path[train + 1];
         path++) {
        List along = lists_get(&junction->along, path);
        int64_t cost = 0;
        for (uint32_t i = 0; i < along.count; i++)
            cost += prices->price[along.at[i]];
        if (cost < lowest) {
            lowest = cost;
            cheapest = along;
        }
    }
    for (uint32_t i = 0; i < cheapest.count; i++)
        prices->load[cheapest.at[i]]++;
    return lowest;
}

/* A flat price on the dearest vertices is often exact where the graded ones only come near. */
static void collect(const VertexPrices *prices, bool is_flat, uint32_t *bound) {
    int64_t paid = 0, per_round = 0;
    for (uint32_t vertex = 0; vertex < prices->count; vertex++) {
        double share = prices->share[vertex];
        per_round += prices->price[vertex] =
            is_flat ? share > 0.4 : (uint32_t)(share * HIGHEST_PRICE);
    }
    memset(prices->load, 0, prices->count * sizeof *prices->load);
    for (uint32_t train = 0; train < prices->junction->train_count; train++)
        paid += send(prices, train);
    if (per_round)
        *bound = (uint32_t)greatest(*bound, (paid + per_round - 1) / per_round);
}

static void raise_prices(const VertexPrices *prices, double step) {
    double busiest = 1, highest = 0;
    for (uint32_t vertex = 0; vertex < prices->count; vertex++)
        busiest = greater(busiest, prices->load[vertex]);
    for (uint32_t vertex = 0; vertex < prices->count; vertex++)
        highest =
            greater(highest, prices->share[vertex] *= 1 + step * prices->load[vertex] / busiest);
    for (uint32_t vertex = 0; vertex < prices->count; vertex++)
        prices->share[vertex] = greater(prices->share[vertex] / highest, 1e-12);
}

bool load_by_prices(const Junction *junction, uint32_t passes, uint32_t enough, Budget *budget,
                    uint32_t *bound) {
    Pool pool = {.context = budget->context};
    uint32_t count = lists_count(&junction->through);
    VertexPrices prices = {junction, count, pool_alloc(&pool, count, sizeof(double)),
                           pool_indices(&pool, count), pool_indices(&pool, count)};
    bool ok = prices.share && prices.price && prices.load;
    for (uint32_t vertex = 0; ok && vertex < count; vertex++)
        prices.share[vertex] = 1;
    for (uint32_t pass = 0; ok && pass < passes && *bound < enough &&
                            budget_spend(budget, 4 * junction_size(junction) + 6 * (uint64_t)count);
         pass++) {
        if (pass % 4 == 3)
            collect(&prices, true, bound);
        collect(&prices, false, bound);
        raise_prices(&prices, 1 / square_root(1 + pass / 4.0));
    }
    pool_clear(&pool);
    return context_ok(pool.context);
}
