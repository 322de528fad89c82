#include "dispatch/job_shop.h"

#include "base/integers.h"

bool job_shop_add(JobShop *shop, Pool *pool, Operation operation) {
    shop->train_count = operation.train + 1;
    /* Reserved so that job_shop_uses() points at something where there are no resources. */
    return array_reserve(pool, &shop->uses, 1) && array_push(pool, &shop->operations, operation) &&
           lists_close(&shop->successors, pool) &&
           array_push(pool, &shop->use_ends, (uint32_t)shop->uses.count) &&
           context_work(pool->context, 20);
}

static bool list_links(JobShop *shop, Pool *pool) {
    Lists ends = {0};
    for (size_t i = 0; i < shop->links.count; i++) {
        const OperationLink *link = &shop->links.at[i];
        if (!lists_add(&ends, pool, link->from) ||
            (link->to != link->from && !lists_add(&ends, pool, link->to)) ||
            !lists_close(&ends, pool))
            return false;
    }
    return lists_transpose(&shop->links_at, pool, &ends, job_shop_size(shop));
}

/* Stops at MAX_DISPATCH_SUM. */
static int64_t add_capped(int64_t sum, int64_t more) {
    return least(sum + least(more, MAX_DISPATCH_SUM), MAX_DISPATCH_SUM);
}

/* A longest path has each operation and each link at most once. */
static int64_t find_horizon(const JobShop *shop) {
    int64_t last_ready = 0, length = 0;
    for (uint32_t i = 0; i < job_shop_size(shop); i++) {
        ResourceUses uses = job_shop_uses(shop, i);
        int64_t release = 0, headway = 0;
        for (uint32_t k = 0; k < uses.count; k++) {
            release = greatest(release, uses.at[k].release);
            headway = greatest(headway, uses.at[k].headway);
        }
        last_ready = greatest(last_ready, shop->operations.at[i].earliest);
        length = add_capped(add_capped(length, shop->operations.at[i].min_duration), release);
        length = add_capped(add_capped(length, headway), headway);
    }
    for (size_t i = 0; i < shop->links.count; i++)
        length = add_capped(length, shop->links.at[i].min_time);
    return add_capped(length, last_ready);
}

static int64_t find_worst_cost(const JobShop *shop) {
    int64_t sum = 0, delay;
    for (uint32_t i = 0; i < job_shop_size(shop); i++) {
        const Operation *operation = &shop->operations.at[i];
        sum = add_capped(add_capped(sum, operation->cost), operation->late_cost);
        if (operation->due < -MAX_DISPATCH_SUM)
            return MAX_DISPATCH_SUM;
        if (operation->due < shop->horizon)
            sum = checked_multiply(operation->delay_cost, shop->horizon - operation->due, &delay)
                      ? add_capped(sum, delay)
                      : MAX_DISPATCH_SUM;
    }
    for (size_t i = 0; i < shop->links.count; i++)
        if (shop->links.at[i].break_cost != NEVER)
            sum = add_capped(sum, shop->links.at[i].break_cost);
    return sum;
}

bool job_shop_finish(JobShop *shop, Pool *pool) {
    shop->horizon = find_horizon(shop);
    if (shop->horizon == MAX_DISPATCH_SUM || find_worst_cost(shop) == MAX_DISPATCH_SUM)
        return context_fail(pool->context, FAULT_LIMIT,
                            "the times or the costs are too large, or too finely graded, to be "
                            "added up exactly in 64 bits" HINT
                            "Round them to fewer digits, or scale them down");
    shop->first_operation = pool_zeroed(pool, (size_t)shop->train_count + 1, sizeof(uint32_t));
    if (!shop->first_operation)
        return false;
    for (uint32_t i = 0; i < job_shop_size(shop); i++)
        shop->first_operation[shop->operations.at[i].train + 1] = i + 1;
    return lists_transpose(&shop->predecessors, pool, &shop->successors, job_shop_size(shop)) &&
           list_links(shop, pool);
}

/* `time` and `cost` are by operation. */
static int64_t cost_alone(const JobShop *shop, uint32_t train, int64_t *time, int64_t *cost) {
    int64_t best = NEVER;
    for (uint32_t i = shop->first_operation[train]; i < shop->first_operation[train + 1]; i++) {
        List before = lists_get(&shop->predecessors, i);
        time[i] = cost[i] = before.count ? NEVER : 0;
        for (uint32_t k = 0; k < before.count; k++) {
            uint32_t other = before.at[k];
            time[i] = least(time[i], time[other] + shop->operations.at[other].min_duration);
            cost[i] = least(cost[i], cost[other]);
        }
        time[i] = greatest(time[i], shop->operations.at[i].earliest);
        cost[i] += operation_price(&shop->operations.at[i], time[i]);
        if (!lists_get(&shop->successors, i).count)
            best = least(best, cost[i]);
    }
    return best;
}

int64_t job_shop_cost_alone(const JobShop *shop, Context *context) {
    Pool pool = {.context = context};
    int64_t *time = pool_alloc(&pool, job_shop_size(shop), sizeof *time), sum = 0;
    int64_t *cost = pool_alloc(&pool, job_shop_size(shop), sizeof *cost);
    for (uint32_t train = 0; time && cost && train < shop->train_count; train++)
        sum += cost_alone(shop, train, time, cost);
    context_work(context, 20 * (uint64_t)job_shop_size(shop));
    pool_clear(&pool);
    return sum;
}
