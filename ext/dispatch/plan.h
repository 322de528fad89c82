/* A route for each train, and one order of all events. */
#ifndef RAIL_DISPATCH_PLAN_H
#define RAIL_DISPATCH_PLAN_H

#include "dispatch/job_shop.h"

/* The start of an operation, which is also the end of the one before it. */
typedef struct {
    int64_t time;
    uint32_t operation;
} Event;

/* Times never go back, and a resource is freed by an earlier event than takes it. The last
 * operation of a train frees its resources in its own event, for `min_duration` later. */
typedef struct {
    Event *events; /* with room for every operation */
    uint32_t count;
    int64_t cost; /* NEVER while there is no plan */
} Plan;

bool plan_create(Plan *plan, Pool *pool, const JobShop *shop);

static inline bool plan_exists(const Plan *plan) {
    return plan->cost != NEVER;
}

void plan_copy(Plan *to, const Plan *from);

/* Writes the start of each operation, or NEVER. */
void plan_starts(const Plan *plan, const JobShop *shop, int64_t *starts);

/* What a used operation costs at such starts, with the broken links that lead to it; and a train.
 */
int64_t plan_operation_cost(const JobShop *shop, const int64_t *starts, uint32_t operation);
int64_t plan_train_cost(const JobShop *shop, const int64_t *starts, uint32_t train);

/* Sets `cost` from the events. `starts` is room to work in, and gets what plan_starts() gives. */
void plan_set_cost(Plan *plan, const JobShop *shop, int64_t *starts);

#endif
