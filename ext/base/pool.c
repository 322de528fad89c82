#include "base/pool.h"

#include <string.h>

#include "base/system.h"

enum { COPY_BLOCK_SIZE = 8000, LEAST_CAPACITY = 8, FILL_SIZE = 1 << 20 };

typedef struct Block {
    struct Block *previous, *next;
} Block;

static void link_block(Pool *pool, Block *block) {
    *block = (Block){.next = pool->blocks};
    if (block->next)
        block->next->previous = block;
    pool->blocks = block;
}

static void unlink_block(Pool *pool, const Block *block) {
    if (block->next)
        block->next->previous = block->previous;
    if (block->previous)
        block->previous->next = block->next;
    else
        pool->blocks = block->next;
}

/* The bytes are claimed first, so that threads cannot pass the limit together. */
static Block *resize_block(const Context *context, Block *old, size_t size) {
    HeapAccount *heap = context->heap;
    if (!heap)
        return context->resize(old, size);
    size_t before = old ? heap->size_of(old) : 0, limit = atomic_load(&heap->limit);
    size_t claim = size > before ? size - before : 0;
    size_t used = atomic_fetch_add(&heap->used, claim) + claim;
    Block *block = claim && limit && used > limit ? NULL : context->resize(old, size);
    atomic_fetch_add(&heap->used, (block ? heap->size_of(block) : before) - before - claim);
    return block;
}

static void release_block(const Context *context, Block *block) {
    if (context->heap)
        atomic_fetch_sub(&context->heap->used, context->heap->size_of(block));
    context->release(block);
}

void *pool_resize(Pool *pool, void *items, size_t count, size_t size) {
    if (size && count > POOL_MAX_BLOCK / size) {
        context_fail(pool->context, FAULT_LIMIT,
                     "the input needs an array of %zu items, which is past SQLite's limit of 2 GiB "
                     "for one block of memory" HINT
                     "Split the table, for example by day or by area",
                     count);
        return NULL;
    }
    Block *old = items ? (Block *)items - 1 : NULL;
    if (old)
        unlink_block(pool, old);
    Block *block = resize_block(pool->context, old, sizeof(Block) + count * size);
    if (!block) {
        if (old)
            link_block(pool, old);
        context_out_of_memory(pool->context);
        return NULL;
    }
    system_prefer_huge_pages(block, sizeof(Block) + count * size);
    link_block(pool, block);
    return block + 1;
}

void *pool_alloc(Pool *pool, size_t count, size_t size) {
    return pool_resize(pool, NULL, count, size);
}

/* In pieces, since the first touch of a large block is too slow for an interrupt to wait for. */
static void *fill(Pool *pool, char *bytes, int value, size_t size) {
    size_t done = 0;
    for (; size - done > FILL_SIZE; done += FILL_SIZE) {
        memset(bytes + done, value, FILL_SIZE);
        if (!context_work(pool->context, FILL_SIZE / 4))
            return NULL;
    }
    memset(bytes + done, value, size - done);
    return bytes;
}

void *pool_zeroed(Pool *pool, size_t count, size_t size) {
    void *items = pool_alloc(pool, count, size);
    return items ? fill(pool, items, 0, count * size) : NULL;
}

uint32_t *pool_indices(Pool *pool, size_t count) {
    void *items = pool_alloc(pool, count, sizeof(uint32_t));
    return items ? fill(pool, items, 0xff, count * sizeof(uint32_t)) : NULL;
}

const char *pool_copy(Pool *pool, const char *bytes, size_t size) {
    if (size >= pool->spare_size) {
        size_t block_size = size < COPY_BLOCK_SIZE ? COPY_BLOCK_SIZE : size + 1;
        char *block = pool_alloc(pool, block_size, 1);
        if (!block)
            return NULL;
        pool->spare = block;
        pool->spare_size = block_size;
    }
    char *copy = pool->spare;
    if (size)
        memcpy(copy, bytes, size);
    copy[size] = '\0';
    pool->spare += size + 1;
    pool->spare_size -= size + 1;
    return copy;
}

void pool_move(Pool *to, Pool *from, void *items) {
    if (!items)
        return;
    unlink_block(from, (Block *)items - 1);
    link_block(to, (Block *)items - 1);
}

size_t pool_size(const Pool *pool, size_t (*size_of)(void *block)) {
    size_t size = 0;
    for (Block *block = pool->blocks; block; block = block->next)
        size += size_of(block);
    return size;
}

void pool_free(Pool *pool, void *items) {
    if (!items)
        return;
    Block *block = (Block *)items - 1;
    unlink_block(pool, block);
    release_block(pool->context, block);
}

void pool_clear(Pool *pool) {
    for (Block *block = pool->blocks, *next; block; block = next) {
        next = block->next;
        release_block(pool->context, block);
    }
    *pool = (Pool){.context = pool->context};
}

void pool_adopt(Pool *pool, Pool *from) {
    for (Block *block = from->blocks, *next; block; block = next) {
        next = block->next;
        link_block(pool, block);
    }
    *from = (Pool){.context = from->context};
}

bool array_grow(Pool *pool, void *pointer_to_items, size_t *capacity, size_t wanted, size_t size) {
    size_t grown = *capacity + *capacity / 2 + LEAST_CAPACITY;
    if (grown > POOL_MAX_BLOCK / size)
        grown = POOL_MAX_BLOCK / size;
    if (grown < wanted)
        grown = wanted;
    void *items;
    memcpy(&items, pointer_to_items, sizeof items);
    items = pool_resize(pool, items, grown, size);
    if (!items)
        return false;
    memcpy(pointer_to_items, &items, sizeof items);
    *capacity = grown;
    return true;
}
