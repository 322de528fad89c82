/* Blocking times as a job shop. A path has an operation for each time at which it starts holds, and
 * can wait before each. A hold that ends at or after such a time ends later by that wait too.
 *
 * The operations of a path are a route of their own, and each has its planned time as `earliest`.
 */
#ifndef RAIL_EVENTS_HOLDS_SHOP_H
#define RAIL_EVENTS_HOLDS_SHOP_H

#include "dispatch/plan.h"
#include "events/holds/copies.h"

/* The arguments, for paths without values of their own. Each may be FORM_NONE. */
typedef struct {
    Quantity max_delay, delay_cost;
} HoldTerms;

typedef struct {
    JobShop shop; /* its trains are the roster's, and its resources the copies */
    const Holds *holds;
    int64_t origin;    /* the shop's times count from the origin */
    int64_t cost_unit; /* a cost is so many times the user's */
    ResourceCopies copies;
    uint32_t *first_operation; /* by path, and one more. A path that is ruled out has none */
    HoldRow *rows;             /* of the others, by path, start and resource, from the origin */
    uint32_t row_count;
} HoldShop;

/* For holds that keep their rows and have no period. */
bool hold_shop_build(HoldShop *result, Pool *pool, const Holds *holds, const HoldTerms *terms);

/* What is wished: each train's first path that costs nothing, at its planned times. */
bool hold_shop_write_plan(Plan *plan, Pool *pool, const HoldShop *shop);

/* The operation whose delay a planned time of a path has: the last to take holds by then. */
uint32_t hold_shop_operation_at(const HoldShop *shop, uint32_t path, int64_t time);

#endif
