/* Rows that are kept for a moment, so that the reader can take them a column at a time. */
#ifndef RAIL_TABLE_BATCH_H
#define RAIL_TABLE_BATCH_H

#include "value/value.h"

/* Together they stay in the processor's nearest cache. */
enum { BATCH_CELLS = 1536, BATCH_TEXT_SIZE = 16384, BATCH_TEXT_FOR_A_ROW = 1024 };

enum { BATCH_MOST_ROWS = BATCH_CELLS + 1 };

typedef struct {
    Value *cells; /* row after row */
    uint32_t width, count, capacity;
    uint64_t *words, *next_word; /* for short text; each cell may be kept twice */
    char *text;
    uint32_t text_size;
    bool borrows; /* its last row has text that did not fit, and is still the host's */
} Batch;

static inline bool batch_create(Batch *batch, Pool *pool, uint32_t width) {
    *batch = (Batch){.width = width, .capacity = BATCH_CELLS / width + 1};
    batch->cells = pool_alloc(pool, (size_t)batch->capacity * width, sizeof(Value));
    batch->text = pool_alloc(pool, BATCH_TEXT_SIZE, 1);
    batch->words = batch->next_word =
        pool_alloc(pool, (size_t)batch->capacity * width, 2 * sizeof(uint64_t));
    return batch->cells && batch->text && batch->words;
}

static inline Value *batch_row(const Batch *batch, uint32_t row) {
    return batch->cells + (size_t)row * batch->width;
}

/* Cells are short, and a call to memcpy costs more than moving them. Fills a word with zeros. */
static ALWAYS_INLINE void copy_to_word(char *to, const char *from, size_t size) {
    memset(to, 0, sizeof(uint64_t));
    if (size >= 4) {
        memcpy(to, from, 4);
        memcpy(to + size - 4, from + size - 4, 4);
    } else if (size) {
        to[0] = from[0];
        to[size / 2] = from[size / 2];
        to[size - 1] = from[size - 1];
    }
}

/* Returns a copy of a cell's bytes, unless they are long and there is no room for them. */
static ALWAYS_INLINE const char *batch_keep(Batch *batch, const char *bytes, uint32_t size) {
    if (size <= sizeof(uint64_t)) {
        char *word = (char *)batch->next_word++;
        copy_to_word(word, bytes, size);
        return word;
    }
    if (size > BATCH_TEXT_SIZE - batch->text_size) {
        batch->borrows = true;
        return bytes;
    }
    batch->text_size += size;
    return memcpy(batch->text + batch->text_size - size, bytes, size);
}

/* Text of up to 8 bytes as one word. */
static inline uint64_t batch_word(const Value *cell) {
    uint64_t word;
    memcpy(&word, cell->bytes, sizeof word);
    return word;
}

static inline bool batch_is_full(const Batch *batch) {
    return batch->count == batch->capacity || batch->borrows ||
           batch->text_size > BATCH_TEXT_SIZE - BATCH_TEXT_FOR_A_ROW;
}

static inline void batch_empty(Batch *batch) {
    batch->count = batch->text_size = 0;
    batch->next_word = batch->words;
    batch->borrows = false;
}

#endif
