/* Weighted items in groups: the vertices of a conflict graph. One of a group can be chosen. */
#ifndef RAIL_GRAPH_ITEMS_H
#define RAIL_GRAPH_ITEMS_H

#include "base/bitset.h"

/* The heaviest items of all groups together stay below this, so that sums have room. */
#define MAX_TOTAL_WEIGHT (INT64_C(1) << 60)

/* The cells, or the items, first..end-1. */
typedef struct {
    uint32_t first, end;
} Run;

/* The items of a group follow each other, the heaviest first (except in a block of lagrangian.h).
 * No group is empty, and no weight is below 0. Groups that conflict should have numbers near each
 * other, as in an order by time. */
typedef struct {
    uint32_t count, group_count;
    int64_t *weight;
    uint32_t *group;
    uint32_t *first; /* by group, and one more */
} Items;

/* Items are created empty, with room for `capacity`, and then added in order. */
bool items_create(Items *items, Pool *pool, uint32_t capacity);
void items_add(Items *items, int64_t weight, bool begins_group);

int64_t items_weigh(const Items *items, const Word *chosen);

/* What the heaviest item of every group adds up to. */
int64_t items_bound(const Items *items);

/* The greatest common divisor of the weights, which divides every total. At least 1. */
int64_t items_gcd(const Items *items);

#endif
