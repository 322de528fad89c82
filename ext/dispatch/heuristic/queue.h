/* A binary heap for the inner loops. Unlike base/heap.h it never moves an entry, and so keeps no
 * places. Its owner gives it room. */
#ifndef RAIL_DISPATCH_HEURISTIC_QUEUE_H
#define RAIL_DISPATCH_HEURISTIC_QUEUE_H

#include <stdint.h>

typedef struct {
    int64_t key;
    uint32_t item;
} QueueEntry;

typedef struct {
    QueueEntry *at;
    uint32_t count;
} MinQueue;

static inline void queue_rise(MinQueue *queue, uint32_t place, QueueEntry entry) {
    for (; place && entry.key < queue->at[(place - 1) / 2].key; place = (place - 1) / 2)
        queue->at[place] = queue->at[(place - 1) / 2];
    queue->at[place] = entry;
}

static inline void queue_push(MinQueue *queue, int64_t key, uint32_t item) {
    queue_rise(queue, queue->count++, (QueueEntry){key, item});
}

/* Bottom-up: the hole sinks to a leaf without a branch to mispredict. */
static inline uint32_t queue_pop(MinQueue *queue) {
    QueueEntry *at = queue->at;
    uint32_t first = at[0].item, count = --queue->count, hole = 0;
    for (uint32_t child = 1; child < count; hole = child, child = 2 * child + 1) {
        child += at[child + 1].key < at[child].key;
        at[hole] = at[child];
    }
    queue_rise(queue, hole, at[count]);
    return first;
}

#endif
