/* The cut pool. A cut is a set of items of which only so many can be chosen: a clique, or the
 * zero-half cut of an odd cycle of cliques. */
#ifndef RAIL_PACKING_CUTS_CUT_POOL_H
#define RAIL_PACKING_CUTS_CUT_POOL_H

#include <string.h>

#include "base/bitrows.h"

/* The most cliques in a cycle. */
enum { MAX_CYCLE_LENGTH = 9 };

typedef struct {
    uint32_t capacity; /* 1 exactly for a clique */
    uint32_t idle;     /* rounds without a price */
    double price;
} PooledCut;

/* Zeroed, it has none. A set that is no clique may have a word several times: an item counts as
 * often as a walk over the row meets it. */
typedef struct {
    BitRows sets;
    ARRAY(PooledCut) list;
    Lists origins; /* for a cycle, what zero_half_cut_recall() needs to take it up again */
} CutPool;

static inline uint32_t cut_pool_count(const CutPool *cuts) {
    return (uint32_t)cuts->list.count;
}

/* Makes the draft the next set, and empties it. */
static inline bool cut_pool_add(CutPool *cuts, Pool *pool, RowDraft *draft, uint32_t capacity) {
    return bit_rows_append(&cuts->sets, pool, draft) && lists_close(&cuts->origins, pool) &&
           array_push(pool, &cuts->list, (PooledCut){.capacity = capacity});
}

/* The same for `capacity` drafts, with the items that count at least once, twice and so on. */
static inline bool cut_pool_add_levels(CutPool *cuts, Pool *pool, RowDraft *levels,
                                       uint32_t capacity) {
    for (uint32_t level = 1; level < capacity; level++)
        if (!bit_rows_extend(&cuts->sets, pool, &levels[level]))
            return false;
    return cut_pool_add(cuts, pool, levels, capacity);
}

static inline bool cut_pool_copy_one(CutPool *to, Pool *pool, const CutPool *from, uint32_t i) {
    List origin = lists_get(&from->origins, i);
    Indices *items = &to->origins.items;
    if (!array_reserve(pool, items, items->count + origin.count + 1))
        return false;
    memcpy(items->at + items->count, origin.at, origin.count * sizeof *origin.at);
    items->count += origin.count;
    return bit_rows_copy(&to->sets, pool, bit_rows_get(&from->sets, i)) &&
           lists_close(&to->origins, pool) && array_push(pool, &to->list, from->list.at[i]);
}

#endif
