/* Rows that are kept for a moment, so that the reader can take them a column at a time. */
#ifndef RAIL_READ_BATCH_H
#define RAIL_READ_BATCH_H

#include "model/value.h"

/* Together they stay in the processor's nearest cache. */
enum { BATCH_CELLS = 1536, BATCH_TEXT_SIZE = 16384, BATCH_TEXT_FOR_A_ROW = 1024 };

typedef struct {
    Value *cells; /* row after row */
    uint32_t width, count, capacity;
    char *text;
    uint32_t text_size;
    bool borrows; /* its last row has text that did not fit, and is still the host's */
} Batch;

static inline bool batch_create(Batch *batch, Pool *pool, uint32_t width) {
    *batch = (Batch){.width = width, .capacity = BATCH_CELLS / width + 1};
    batch->cells = pool_alloc(pool, (size_t)batch->capacity * width, sizeof(Value));
    batch->text = pool_alloc(pool, BATCH_TEXT_SIZE, 1);
    return batch->cells && batch->text;
}

static inline Value *batch_row(const Batch *batch, uint32_t row) {
    return batch->cells + (size_t)row * batch->width;
}

/* Cells are short, and a call to memcpy costs more than moving them. */
static ALWAYS_INLINE void copy_short_text(char *to, const char *from, size_t size) {
    if (size < 4) {
        if (size) {
            to[0] = from[0];
            to[size / 2] = from[size / 2];
            to[size - 1] = from[size - 1];
        }
    } else if (size <= 8) {
        memcpy(to, from, 4);
        memcpy(to + size - 4, from + size - 4, 4);
    } else {
        memcpy(to, from, size);
    }
}

/* Returns a copy of a cell's bytes, if there is room for one. */
static ALWAYS_INLINE const char *batch_keep(Batch *batch, const char *bytes, uint32_t size) {
    uint32_t used = batch->text_size;
    if (size > BATCH_TEXT_SIZE - used) {
        batch->borrows = true;
        return bytes;
    }
    char *copy = batch->text + used;
    batch->text_size = used + size;
    copy_short_text(copy, bytes, size);
    return copy;
}

static inline bool batch_is_full(const Batch *batch) {
    return batch->count == batch->capacity || batch->borrows ||
           batch->text_size > BATCH_TEXT_SIZE - BATCH_TEXT_FOR_A_ROW;
}

static inline void batch_empty(Batch *batch) {
    batch->count = batch->text_size = 0;
    batch->borrows = false;
}

#endif
