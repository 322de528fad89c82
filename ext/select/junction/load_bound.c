#include "select/junction/load_bound.h"

#include <string.h>

#include "base/integers.h"
#include "base/reals.h"

enum { HIGHEST_TOLL = 1 << 24 };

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
    double *share;  /* of the highest toll */
    uint32_t *toll, *load;
} VertexPrices;

/* Sends the train along its cheapest path, and returns what it pays. */
static int64_t send(const VertexPrices *tolls, uint32_t train) {
    const Junction *junction = tolls->junction;
    int64_t lowest = INT64_MAX;
    List cheapest = {0};
    for (uint32_t path = junction->first_path[train]; path < junction->first_path[train + 1];
         path++) {
        List along = lists_get(&junction->along, path);
        int64_t cost = 0;
        for (uint32_t i = 0; i < along.count; i++)
            cost += tolls->toll[along.at[i]];
        if (cost < lowest) {
            lowest = cost;
            cheapest = along;
        }
    }
    for (uint32_t i = 0; i < cheapest.count; i++)
        tolls->load[cheapest.at[i]]++;
    return lowest;
}

/* A flat toll on the dearest vertices is often exact where the graded ones only come near. */
static void collect(const VertexPrices *tolls, bool is_flat, uint32_t *bound) {
    int64_t paid = 0, per_round = 0;
    for (uint32_t vertex = 0; vertex < tolls->count; vertex++) {
        double share = tolls->share[vertex];
        per_round += tolls->toll[vertex] = is_flat ? share > 0.4 : (uint32_t)(share * HIGHEST_TOLL);
    }
    memset(tolls->load, 0, tolls->count * sizeof *tolls->load);
    for (uint32_t train = 0; train < tolls->junction->train_count; train++)
        paid += send(tolls, train);
    if (per_round)
        *bound = (uint32_t)greatest(*bound, (paid + per_round - 1) / per_round);
}

static void raise_tolls(const VertexPrices *tolls, double step) {
    double busiest = 1, highest = 0;
    for (uint32_t vertex = 0; vertex < tolls->count; vertex++)
        busiest = greater(busiest, tolls->load[vertex]);
    for (uint32_t vertex = 0; vertex < tolls->count; vertex++)
        highest =
            greater(highest, tolls->share[vertex] *= 1 + step * tolls->load[vertex] / busiest);
    for (uint32_t vertex = 0; vertex < tolls->count; vertex++)
        tolls->share[vertex] = greater(tolls->share[vertex] / highest, 1e-12);
}

bool load_by_tolls(const Junction *junction, uint32_t passes, uint32_t enough, Budget *budget,
                   uint32_t *bound) {
    Pool pool = {.context = budget->context};
    uint32_t count = lists_count(&junction->through);
    VertexPrices tolls = {junction, count, pool_alloc(&pool, count, sizeof(double)),
                          pool_indices(&pool, count), pool_indices(&pool, count)};
    bool ok = tolls.share && tolls.toll && tolls.load;
    for (uint32_t vertex = 0; ok && vertex < count; vertex++)
        tolls.share[vertex] = 1;
    for (uint32_t pass = 0; ok && pass < passes && *bound < enough &&
                            budget_spend(budget, 4 * junction_size(junction) + 6 * (uint64_t)count);
         pass++) {
        if (pass % 4 == 3)
            collect(&tolls, true, bound);
        collect(&tolls, false, bound);
        raise_tolls(&tolls, 1 / square_root(1 + pass / 4.0));
    }
    pool_clear(&pool);
    return context_ok(pool.context);
}
