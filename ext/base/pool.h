/* Memory with one owner. A pool frees all its blocks at once, so no error path frees anything.
 *
 *     Pool scratch = {.context = context};
 *     bool ok = work(&scratch);
 *     pool_clear(&scratch); */
#ifndef RAIL_BASE_POOL_H
#define RAIL_BASE_POOL_H

#include <stdatomic.h>

#include "base/context.h"

/* SQLite's allocator refuses a block of 2 GiB. */
#define POOL_MAX_BLOCK ((size_t)0x7fff0000)

/* For a host that has a limit on its memory but does not count it: the pools then do. */
typedef struct HeapAccount {
    size_t (*size_of)(void *block);
    atomic_size_t used, limit; /* in bytes; a limit of 0 is none */
} HeapAccount;

typedef struct {
    Context *context;
    struct Block *blocks;
    char *spare; /* the unused end of the block that pool_copy() cuts from */
    size_t spare_size;
} Pool;

/* These return NULL on failure only, never for a count of 0. */
void *pool_alloc(Pool *pool, size_t count, size_t size);
void *pool_zeroed(Pool *pool, size_t count, size_t size);
uint32_t *pool_indices(Pool *pool, size_t count); /* each is NONE */

/* Grows or shrinks `items`, which may be NULL. On failure the old block stays in the pool. */
void *pool_resize(Pool *pool, void *items, size_t count, size_t size);

/* A copy of the bytes, with a zero after them. Cheap, and freed only with the whole pool. */
const char *pool_copy(Pool *pool, const char *bytes, size_t size);

/* Gives a block, or NULL, to another pool of the same host. */
void pool_move(Pool *to, Pool *from, void *items);

/* Its bytes, given how the host measures a block. O(its blocks). */
size_t pool_size(const Pool *pool, size_t (*size_of)(void *block));

void pool_free(Pool *pool, void *items);
void pool_clear(Pool *pool);

/* Makes all blocks of `from` the pool's own, and leaves `from` empty. O(its blocks). */
void pool_adopt(Pool *pool, Pool *from);

/* An array that grows. Zeroed, it is empty. */
#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *at; /* NOLINT(bugprone-macro-parentheses): a type takes none */                      \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `wanted` items. */
#define array_reserve(pool, array, wanted)                                                         \
    ((wanted) <= (array)->capacity ||                                                              \
     array_grow(pool, &(array)->at, &(array)->capacity, wanted, sizeof *(array)->at))

/* Appends an item, or is false. */
#define array_push(pool, array, ...)                                                               \
    (array_reserve(pool, array, (array)->count + 1) &&                                             \
     ((array)->at[(array)->count++] = (__VA_ARGS__), true))

bool array_grow(Pool *pool, void *pointer_to_items, size_t *capacity, size_t wanted, size_t size);

typedef ARRAY(uint32_t) Indices;

#endif
