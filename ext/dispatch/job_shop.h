/* The dispatching problem: a job shop with blocking and alternative routes, as in DISPLIB. A train
 * does one operation after another, and keeps the resources of each until it starts the next. */
#ifndef RAIL_DISPATCH_JOB_SHOP_H
#define RAIL_DISPATCH_JOB_SHOP_H

#include "base/lists.h"

/* Later than any time: a `latest` or a `due` that is not given, and the start of what is unused.
 * Also the cost of no plan, and of a link that cannot be broken. */
#define NEVER (INT64_C(1) << 61)

/* The horizon and the cost of the worst plan within it stay below this, so that sums have room. */
#define MAX_DISPATCH_SUM (INT64_C(1) << 58)

/* Times are ticks from 0 on, and costs are not below 0. `due` may be below 0. */
typedef struct {
    int64_t min_duration, earliest, latest, due;
    int64_t cost, delay_cost,
        late_cost; /* for its use, each tick after `due`, and being after it */
    uint32_t train;
} Operation;

/* Two trains use a resource one after the other: the second starts `release` after the first has
 * ended. But if both have the same direction, and that is not 0, the second follows the first down
 * a line: it starts the first's `headway` after that starts, and ends as long after that ends. Both
 * events also keep that order within an instant. An operation with a direction has successors, and
 * none of them follows another. */
typedef struct {
    uint32_t resource;
    int32_t direction;
    int64_t release, headway;
} ResourceUse;

/* If both operations are used, `to` starts `min_time` (at least 0) after `from`, or the plan pays
 * `break_cost`. This compares times only: it does not order two events of one instant. */
typedef struct {
    uint32_t from, to;
    int64_t min_time, break_cost;
} OperationLink;

/* Starts zeroed. Operations are numbered by train, and within it so that successors come later. A
 * route leads from one without predecessors to one without successors. */
typedef struct {
    uint32_t train_count, resource_count;
    ARRAY(Operation) operations;
    Lists successors;        /* by operation, rising, each once */
    ARRAY(ResourceUse) uses; /* by operation; it has each resource once */
    Indices use_ends;        /* by operation */
    ARRAY(OperationLink) links;

    /* job_shop_finish() sets these. */
    uint32_t *first_operation; /* by train, and one more */
    Lists predecessors;
    Lists links_at; /* by operation: those from it and those to it */
    int64_t
        horizon; /* no event is later in a plan whose events are as early as their order allows */
} JobShop;

/* Adds an operation, which gets the successors and the uses that were added since the last. */
bool job_shop_add(JobShop *shop, Pool *pool, Operation operation);

/* Fails if times or costs could pass MAX_DISPATCH_SUM. */
bool job_shop_finish(JobShop *shop, Pool *pool);

/* A lower bound: each train's cheapest route, with each operation at the earliest time that any
 * route gives it. A failure is left in the context. */
int64_t job_shop_cost_alone(const JobShop *shop, Context *context);

static inline uint32_t job_shop_size(const JobShop *shop) {
    return (uint32_t)shop->operations.count;
}

typedef struct {
    const ResourceUse *at;
    uint32_t count;
} ResourceUses;

static inline ResourceUses job_shop_uses(const JobShop *shop, uint32_t operation) {
    uint32_t first = operation ? shop->use_ends.at[operation - 1] : 0;
    return (ResourceUses){shop->uses.at + first, shop->use_ends.at[operation] - first};
}

static inline bool uses_follow(const ResourceUse *a, const ResourceUse *b) {
    return a->direction && a->direction == b->direction;
}

/* For a start within the horizon. */
static inline int64_t operation_price(const Operation *operation, int64_t start) {
    return start <= operation->due ? operation->cost
                                   : operation->cost + operation->late_cost +
                                         operation->delay_cost * (start - operation->due);
}

#endif
