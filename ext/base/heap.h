/* A priority queue of small integers, whose ranks can change while they wait. */
#ifndef RAIL_BASE_HEAP_H
#define RAIL_BASE_HEAP_H

#include "base/pool.h"

/* The least key comes first, then the least tie, then the least item. */
typedef struct {
    int64_t key;
    uint32_t tie, item;
} HeapEntry;

typedef struct {
    HeapEntry *at;   /* at[0] is the first */
    uint32_t *place; /* by item, or NONE */
    uint32_t count;
} Heap;

/* An empty heap for the items below `capacity`. */
bool heap_create(Heap *heap, Pool *pool, uint32_t capacity);

/* Adds an item, or moves it if it is there. O(log n). */
void heap_set(Heap *heap, HeapEntry entry);

/* For an item that is there. O(log n). */
void heap_remove(Heap *heap, uint32_t item);

#endif
