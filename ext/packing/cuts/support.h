/* What the searches for cuts share: the items that a fractional choice uses, and ways to grow
 * cliques among them. */
#ifndef RAIL_PACKING_CUTS_SUPPORT_H
#define RAIL_PACKING_CUTS_SUPPORT_H

#include "base/random.h"
#include "base/sort.h"
#include "graph/conflict_graph.h"
#include "packing/cuts/cut_pool.h"

typedef struct {
    Pool pool;
    const Graph *graph;
    const double *share;
    const int64_t *reduced_cost, *best; /* by item, and the highest by group */
    unsigned shift;                     /* those are times 2^shift */
    const Word *alive;                  /* the items that may be chosen */
    Word *used;                         /* those with a share worth counting */
    Word *near;                         /* empty between calls */
    ARRAY(Keyed) queue;
    uint64_t random, work;
} Support;

/* Set all but `used`, `near` and `queue` first. */
bool support_create(Support *support);

/* Makes `joinable` the items of a set that an item excludes. */
void support_begin(Support *support, RowDraft *joinable, uint32_t item, const Word *within);

/* Keeps only those that the item excludes too. */
void support_narrow(Support *support, RowDraft *joinable, uint32_t item);

/* Puts some items into the queue: those with a share first, then the nearest to being worth one. */
bool support_queue(Support *support, const RowDraft *items);

/* True about that part of the time. */
static inline bool support_picks(Support *support, double part) {
    return random_below(&support->random, 1024) < part * 1024;
}

/* Counts the work so far. */
static inline bool support_spend(Support *support, Budget *budget) {
    uint64_t work = support->work;
    support->work = 0;
    return budget_spend(budget, work + work / 3); /* its steps branch, and take over a tick */
}

#endif
