#include "dispatch/serial_plan.h"

#include "base/integers.h"
#include "base/sort.h"
#include "dispatch/keep_order.h"

typedef struct {
    const JobShop *shop;
    int64_t *start;   /* by operation: the earliest */
    uint32_t *before; /* by operation: the one that gives it that start, or NONE */
    Keyed *exits;     /* by train: when it first may hold a resource, and where its route ends */
} QuickestRoutes;

static int64_t end_of(const QuickestRoutes *routes, uint32_t operation) {
    return routes->start[operation] + routes->shop->operations.at[operation].min_duration;
}

static uint32_t sooner(const QuickestRoutes *routes, uint32_t a, uint32_t b) {
    return a == NONE || end_of(routes, b) < end_of(routes, a) ? b : a;
}

static Keyed find_route(QuickestRoutes *routes, uint32_t train) {
    const JobShop *shop = routes->shop;
    Keyed exit = {NEVER, NONE};
    for (uint32_t i = shop->first_operation[train]; i < shop->first_operation[train + 1]; i++) {
        List ways = lists_get(&shop->predecessors, i);
        for (uint32_t k = 0; k < ways.count; k++)
            routes->before[i] = sooner(routes, routes->before[i], ways.at[k]);
        routes->start[i] = greatest(shop->operations.at[i].earliest,
                                    ways.count ? end_of(routes, routes->before[i]) : 0);
        if (job_shop_uses(shop, i).count)
            exit.key = least(exit.key, routes->start[i]);
        if (!lists_get(&shop->successors, i).count)
            exit.index = sooner(routes, exit.index, i);
    }
    return exit;
}

static void append_route(Plan *plan, const QuickestRoutes *routes, uint32_t exit) {
    for (uint32_t i = exit; i != NONE; i = routes->before[i])
        plan->count++;
    for (uint32_t i = exit, place = plan->count; i != NONE; i = routes->before[i])
        plan->events[--place] = (Event){routes->start[i], i};
}

bool serial_plan_find(Plan *plan, const JobShop *shop, Context *context) {
    Pool pool = {.context = context};
    QuickestRoutes routes = {shop, pool_alloc(&pool, job_shop_size(shop), sizeof(int64_t)),
                             pool_indices(&pool, job_shop_size(shop)),
                             pool_alloc(&pool, shop->train_count, sizeof(Keyed))};
    Plan serial;
    bool ok = routes.start && routes.before && routes.exits && plan_create(&serial, &pool, shop);
    for (uint32_t train = 0; ok && train < shop->train_count; train++)
        routes.exits[train] = find_route(&routes, train);
    ok = ok && context_work(context, 20 * (uint64_t)job_shop_size(shop)) &&
         sort_by_key(context, routes.exits, shop->train_count, sizeof(Keyed));
    for (uint32_t i = 0; ok && i < shop->train_count; i++)
        append_route(&serial, &routes, routes.exits[i].index);
    if (ok && plan_keep_order(&serial, shop, context) == VERDICT_YES)
        plan_copy(plan, &serial);
    pool_clear(&pool);
    return context_ok(context);
}
