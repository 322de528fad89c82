/* The problem that every *_max function comes down to: choose the heaviest set of items with at
 * most one from each group and at most one in each cell.
 *
 * An item uses runs of consecutive cells. The cliques of a resource are consecutive cells, so a
 * hold is one run however many cliques it is in; a switch is a run of one. */
#ifndef RAIL_SOLVE_PACKING_H
#define RAIL_SOLVE_PACKING_H

#include "base/bitset.h"

/* The heaviest items of all groups together stay below this, so that sums have room. */
#define MAX_TOTAL_WEIGHT (INT64_C(1) << 60)

/* The cells first..end-1. */
typedef struct {
    uint32_t first, end;
} Run;

typedef struct {
    uint32_t item;
    Run run;
} Use;

/* Who uses which cells, in any order. The runs of one item do not overlap. */
typedef struct {
    uint32_t cell_count;
    ARRAY(Use) uses;
} Layout;

/* The items of a group follow each other, the heaviest first (except in split.h). No group is
 * empty, and no weight is below 0. Groups that conflict should have numbers near each other, as in
 * an order by time. */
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
int64_t items_granule(const Items *items);

typedef struct {
    Items items;
    uint32_t cell_count;
    uint32_t *first_run; /* by item, and one more */
    Run *runs;
} Packing;

/* Gives the packing's items their runs. `item_of` renumbers the layout's items; NONE drops one. */
bool packing_set_runs(Packing *packing, Pool *pool, const Layout *layout, const uint32_t *item_of);

/* The packing of some items, given in rising order. Only the cells in which one of their runs
 * begins are kept, which is all that it takes to tell which overlap. */
bool packing_select(Packing *part, Pool *pool, const Packing *packing, const uint32_t *kept,
                    uint32_t count);

#endif
