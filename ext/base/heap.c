#include "base/heap.h"

/* Four children fill a cache line, and halve the depth. */
enum { CHILDREN = 4 };

bool heap_create(Heap *heap, Pool *pool, uint32_t capacity) {
    *heap = (Heap){pool_alloc(pool, capacity, sizeof(HeapEntry)), pool_indices(pool, capacity), 0};
    return heap->at && heap->place;
}

static inline bool precedes(HeapEntry a, HeapEntry b) {
    if (a.key != b.key)
        return a.key < b.key;
    return a.tie != b.tie ? a.tie < b.tie : a.item < b.item;
}

static inline void put(Heap *heap, uint32_t place, HeapEntry entry) {
    heap->at[place] = entry;
    heap->place[entry.item] = place;
}

/* NONE for a leaf. */
static uint32_t first_child(const Heap *heap, uint32_t place) {
    uint64_t begin = (uint64_t)place * CHILDREN + 1, first = begin;
    for (uint64_t child = begin + 1; child < begin + CHILDREN && child < heap->count; child++)
        if (precedes(heap->at[child], heap->at[first]))
            first = child;
    return first < heap->count ? (uint32_t)first : NONE;
}

/* Moves a gap up or down until the entry fits into it. */
static void settle(Heap *heap, uint32_t gap, HeapEntry entry) {
    uint32_t from = gap, child;
    for (; gap && precedes(entry, heap->at[(gap - 1) / CHILDREN]); gap = (gap - 1) / CHILDREN)
        put(heap, gap, heap->at[(gap - 1) / CHILDREN]);
    for (; gap >= from && (child = first_child(heap, gap)) != NONE &&
           precedes(heap->at[child], entry);
         gap = child)
        put(heap, gap, heap->at[child]);
    put(heap, gap, entry);
}

void heap_set(Heap *heap, HeapEntry entry) {
    uint32_t place = heap->place[entry.item];
    settle(heap, place == NONE ? heap->count++ : place, entry);
}

void heap_remove(Heap *heap, uint32_t item) {
    uint32_t place = heap->place[item];
    heap->place[item] = NONE;
    if (place != --heap->count)
        settle(heap, place, heap->at[heap->count]);
}
