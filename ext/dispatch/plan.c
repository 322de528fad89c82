#include "dispatch/plan.h"

#include <string.h>

bool plan_create(Plan *plan, Pool *pool, const JobShop *shop) {
    *plan = (Plan){pool_alloc(pool, job_shop_size(shop), sizeof(Event)), 0, NEVER};
    return plan->events != NULL;
}

void plan_copy(Plan *to, const Plan *from) {
    memcpy(to->events, from->events, from->count * sizeof(Event));
    *to = (Plan){to->events, from->count, from->cost};
}

void plan_starts(const Plan *plan, const JobShop *shop, int64_t *starts) {
    for (uint32_t i = 0; i < job_shop_size(shop); i++)
        starts[i] = NEVER;
    for (uint32_t i = 0; i < plan->count; i++)
        starts[plan->events[i].operation] = plan->events[i].time;
}

int64_t plan_operation_cost(const JobShop *shop, const int64_t *starts, uint32_t operation) {
    List links = lists_get(&shop->links_at, operation);
    int64_t cost = operation_price(&shop->operations.at[operation], starts[operation]);
    for (uint32_t i = 0; i < links.count; i++) {
        const OperationLink *link = &shop->links.at[links.at[i]];
        if (link->to == operation && starts[link->from] != NEVER && link->break_cost != NEVER &&
            starts[operation] < starts[link->from] + link->min_time)
            cost += link->break_cost;
    }
    return cost;
}

int64_t plan_train_cost(const JobShop *shop, const int64_t *starts, uint32_t train) {
    int64_t cost = 0;
    for (uint32_t i = shop->first_operation[train]; i < shop->first_operation[train + 1]; i++)
        if (starts[i] != NEVER)
            cost += plan_operation_cost(shop, starts, i);
    return cost;
}

void plan_set_cost(Plan *plan, const JobShop *shop, int64_t *starts) {
    plan_starts(plan, shop, starts);
    plan->cost = 0;
    for (uint32_t train = 0; train < shop->train_count; train++)
        plan->cost += plan_train_cost(shop, starts, train);
}
