/* Sets of items of which only so many can be chosen: cliques, and odd cycles of them. */
#ifndef RAIL_SOLVE_QUOTAS_H
#define RAIL_SOLVE_QUOTAS_H

#include "base/bitrows.h"

typedef struct {
    uint32_t capacity; /* 1 exactly for a clique */
    uint32_t idle;     /* rounds without a price */
    double price;
} Quota;

/* Zeroed, it has none. */
typedef struct {
    BitRows sets;
    ARRAY(Quota) list;
} Quotas;

static inline uint32_t quotas_count(const Quotas *quotas) {
    return (uint32_t)quotas->list.count;
}

/* Makes the draft the next set, and empties it. */
static inline bool quotas_add(Quotas *quotas, Pool *pool, RowDraft *draft, uint32_t capacity) {
    return bit_rows_append(&quotas->sets, pool, draft) &&
           array_push(pool, &quotas->list, (Quota){.capacity = capacity});
}

#endif
