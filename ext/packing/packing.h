/* The problem that every *_max function comes down to: choose the heaviest set of items with at
 * most one from each group and at most one in each cell.
 *
 * An item uses runs of consecutive cells. The cliques of a resource are consecutive cells, so a
 * hold is one run however many cliques it is in; a switch is a run of one. */
#ifndef RAIL_PACKING_PACKING_H
#define RAIL_PACKING_PACKING_H

#include "graph/items.h"

typedef struct {
    uint32_t item;
    Run run;
} Use;

/* Who uses which cells, in any order. The runs of one item do not overlap. */
typedef struct {
    uint32_t cell_count;
    ARRAY(Use) uses;
} Layout;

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

/* Marks the cells of an item as taken, or as free again. What follows needs no graph, and so serves
 * at any size. */
void cells_take(Word *taken, const Packing *packing, uint32_t item);
void cells_release(Word *taken, const Packing *packing, uint32_t item);
bool cells_are_free(const Word *taken, const Packing *packing, uint32_t item);

/* The ticks that each of those three may take beyond a step for each run, if runs are long. */
uint64_t cells_extra_work(const Packing *packing, uint32_t item);

/* The cells that the chosen items take. NULL on failure. */
Word *cells_of_choice(Pool *pool, const Packing *packing, const Word *chosen);

/* Adds to `chosen` each item that still fits, in the given order or with NULL the heaviest first.
 * O(runs). It only fails for lack of memory or on an interrupt. */
bool packing_fill(const Packing *packing, Context *context, const uint32_t *order, Word *chosen);

/* A quick bound: each item is counted in its busiest cell, and a cell holds one. O(runs). */
bool cells_bound(const Packing *packing, Context *context, int64_t *bound);

#endif
