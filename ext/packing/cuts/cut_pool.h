/* Sets of items of which only so many can be chosen: cliques, and odd cycles of them. */
#ifndef RAIL_PACKING_CUTS_CUT_POOL_H
#define RAIL_PACKING_CUTS_CUT_POOL_H

#include <string.h>

#include "base/bitrows.h"

/* The most cliques in a cycle. */
enum { MAX_RING_LENGTH = 9 };

typedef struct {
    uint32_t capacity; /* 1 exactly for a clique */
    uint32_t idle;     /* rounds without a price */
    double price;
} Quota;

/* Zeroed, it has none. A set that is no clique may have a word several times: an item counts as
 * often as a walk over the row meets it. */
typedef struct {
    BitRows sets;
    ARRAY(Quota) list;
    Lists origins; /* for a cycle, what ring.h needs to take it up again */
} Quotas;

static inline uint32_t quotas_count(const Quotas *quotas) {
    return (uint32_t)quotas->list.count;
}

/* Makes the draft the next set, and empties it. */
static inline bool quotas_add(Quotas *quotas, Pool *pool, RowDraft *draft, uint32_t capacity) {
    return bit_rows_append(&quotas->sets, pool, draft) && lists_close(&quotas->origins, pool) &&
           array_push(pool, &quotas->list, (Quota){.capacity = capacity});
}

/* The same for `capacity` drafts, with the items that count at least once, twice and so on. */
static inline bool quotas_add_levels(Quotas *quotas, Pool *pool, RowDraft *levels,
                                     uint32_t capacity) {
    for (uint32_t level = 1; level < capacity; level++)
        if (!bit_rows_extend(&quotas->sets, pool, &levels[level]))
            return false;
    return quotas_add(quotas, pool, levels, capacity);
}

static inline bool quotas_copy_one(Quotas *to, Pool *pool, const Quotas *from, uint32_t i) {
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
