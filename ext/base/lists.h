/* Many lists of indices in two flat arrays: the vertices of each path, the items of each set. */
#ifndef RAIL_BASE_LISTS_H
#define RAIL_BASE_LISTS_H

#include <string.h>

#include "base/pool.h"

/* Zeroed, it has no lists. */
typedef struct {
    Indices items;
    Indices ends; /* list i ends before items.at[ends.at[i]] */
} Lists;

typedef struct {
    uint32_t *at;
    uint32_t count;
} List;

static inline uint32_t lists_count(const Lists *lists) {
    return (uint32_t)lists->ends.count;
}

static inline List lists_get(const Lists *lists, uint32_t list) {
    uint32_t begin = list ? lists->ends.at[list - 1] : 0, count = lists->ends.at[list] - begin;
    return (List){lists->items.at + begin, count};
}

static inline bool lists_are_equal(List a, List b) {
    return a.count == b.count && (!a.count || memcmp(a.at, b.at, a.count * sizeof *a.at) == 0);
}

/* A list is built by adding its items and then closing it. */
static inline bool lists_add(Lists *lists, Pool *pool, uint32_t item) {
    return array_push(pool, &lists->items, item);
}

bool lists_close(Lists *lists, Pool *pool);

/* For each item below `item_count`, the lists that hold it, in rising order. */
bool lists_transpose(Lists *result, Pool *pool, const Lists *lists, uint32_t item_count);

/* For each key below `key_count`, the places in `keys` that hold it, in rising order. */
bool lists_group(Lists *result, Pool *pool, const uint32_t *keys, size_t count, uint32_t key_count);

/* The place of the first item that is not below `item`, in a list in rising order. */
uint32_t list_search(List list, uint32_t item);

#endif
