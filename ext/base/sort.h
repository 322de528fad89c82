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
void reverse_indices(uint32_t *indices, size_t count);

/* Binary search of what sort_by_key() has sorted: how many items have a key of at most `key`. */
static inline uint32_t search_by_key(const void *items, uint32_t count, size_t size, int64_t key) {
    uint32_t low = 0;
    while (low < count) {
        uint32_t middle = low + (count - low) / 2;
        if (*(const int64_t *)((const char *)items + middle * size) <= key)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* An index with the key to sort it by. */
typedef struct {
    int64_t key;
    uint32_t index;
} Keyed;

#endif
