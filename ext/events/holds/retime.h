/* A plan of a HoldShop as rows of `allocations`. */
#ifndef RAIL_EVENTS_HOLDS_RETIME_H
#define RAIL_EVENTS_HOLDS_RETIME_H

#include "events/holds/shop.h"
#include "events/waits.h"

/* The rows of the paths that run, by train and start, without the margin. */
typedef struct {
    uint32_t count;
    HoldRow *rows;
    int64_t *delays; /* of their starts */
    Wait *waits;     /* before their starts, with the resources of the holds */
} RetimedHolds;

/* Checks the plan, and then the rows with the sweep of conflict_pairs. */
bool holds_retime(RetimedHolds *result, Pool *pool, const HoldShop *shop, const Plan *plan);

#endif
