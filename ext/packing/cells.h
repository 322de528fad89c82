/* The cells that a choice takes. This needs no graph, and so serves at any size. */
#ifndef RAIL_PACKING_CELLS_H
#define RAIL_PACKING_CELLS_H

#include "packing/packing.h"

/* Marks the cells of an item as taken, or as free again. */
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
