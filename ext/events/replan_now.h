/* The problem that is left at a time `now`. It is a job shop like any other: what is past has one
 * route and one time, and nothing else can be earlier than `now`. */
#ifndef RAIL_EVENTS_REPLAN_NOW_H
#define RAIL_EVENTS_REPLAN_NOW_H

#include "dispatch/plan.h"

typedef struct {
    JobShop shop;         /* without the operations that can no longer be used */
    uint32_t *original;   /* by operation of `shop` */
    uint32_t *remaining;  /* by original operation, or NONE */
    uint32_t stuck_train; /* has no route left, or NONE. Only then is there a `shop` */
} RemainingShop;

/* `past` has the events before `now`. They break no rule, and begin their trains' routes. */
bool remaining_shop_build(RemainingShop *rest, Pool *pool, const JobShop *shop, const Plan *past,
                          int64_t now);

#endif
