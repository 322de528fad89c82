/* Stable sorts that can be interrupted. Each borrows as much memory as the items take. */
#ifndef RAIL_BASE_SORT_H
#define RAIL_BASE_SORT_H

#include "base/context.h"

enum { SORT_MAX_ITEM_SIZE = 64 };

typedef int (*Compare)(const void *a, const void *b, const void *data);

/* Merge sort. O(n log n) comparisons. */
bool sort_by(Context *context, void *items, size_t count, size_t size, Compare compare,
             const void *data);

/* Radix sort of items that begin with an int64_t key. O(n) for each 11 bits of the keys' range. */
bool sort_by_key(Context *context, void *items, size_t count, size_t size);

bool sort_indices(Context *context, uint32_t *indices, size_t count);

/* An index with the key to sort it by. */
typedef struct {
    int64_t key;
    uint32_t index;
} Keyed;

#endif
