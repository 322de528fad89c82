/* Numbers distinct strings 0, 1, 2... in the order in which they are first seen. */
#ifndef RAIL_BASE_INTERN_H
#define RAIL_BASE_INTERN_H

#include "base/pool.h"
#include "base/random.h"

typedef struct {
    const char *bytes;
    uint32_t size;
    uint32_t hash;
} Interned;

typedef struct {
    Pool *pool;
    ARRAY(Interned) strings;
    uint32_t *slots; /* open addressing, at most half full */
    size_t slot_count;
} Interner;

/* Ids are short, and a call to memcmp costs more than comparing them. */
static ALWAYS_INLINE bool interned_is(const Interned *string, const char *bytes, size_t size) {
    if (string->size != size)
        return false;
    if (size <= 8)
        return short_word(string->bytes, size) == short_word(bytes, size);
    return memcmp(string->bytes, bytes, size) == 0;
}

/* The string's number, or NONE if it is new. */
uint32_t intern_find(const Interner *interner, const char *bytes, size_t size);

/* The string's number, given to it now if it is new. NONE on failure. */
uint32_t intern(Interner *interner, const char *bytes, size_t size);

/* Whether it has outgrown the nearer caches, so that it pays to say which strings will come. */
static inline bool intern_is_large(const Interner *interner) {
    return interner->slot_count >= 1 << 14;
}

void intern_expect(const Interner *interner, const char *bytes, size_t size);

/* Forgets all strings. Their bytes stay in the pool. */
void intern_release(Interner *interner);

#endif
