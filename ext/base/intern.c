#include "base/intern.h"

enum { FIRST_SLOT_COUNT = 16 };

static inline uint32_t hash_of(const Interner *interner, const char *bytes, size_t size) {
    return (uint32_t)hash_bytes(interner->pool->context->hash_seed, bytes, size);
}

/* The slot that holds the string, or the empty one where it belongs. */
static inline uint32_t *slot_of(const Interner *interner, const char *bytes, size_t size,
                                uint32_t hash) {
    size_t mask = interner->slot_count - 1;
    for (size_t i = hash & mask;; i = (i + 1) & mask) {
        uint32_t number = interner->slots[i];
        if (number == NONE)
            return &interner->slots[i];
        const Interned *string = &interner->strings.at[number];
        if (string->hash == hash && interned_is(string, bytes, size))
            return &interner->slots[i];
    }
}

static bool double_slots(Interner *interner) {
    size_t count = interner->slot_count ? 2 * interner->slot_count : FIRST_SLOT_COUNT;
    uint32_t *slots = pool_indices(interner->pool, count);
    if (!slots)
        return false;
    for (uint32_t number = 0; number < interner->strings.count; number++) {
        size_t i = interner->strings.at[number].hash & (count - 1);
        while (slots[i] != NONE)
            i = (i + 1) & (count - 1);
        slots[i] = number;
        if (!context_work(interner->pool->context, 10))
            return false;
    }
    pool_free(interner->pool, interner->slots);
    interner->slots = slots;
    interner->slot_count = count;
    return true;
}

uint32_t intern_find(const Interner *interner, const char *bytes, size_t size) {
    if (!interner->slot_count)
        return NONE;
    return *slot_of(interner, bytes, size, hash_of(interner, bytes, size));
}

uint32_t intern(Interner *interner, const char *bytes, size_t size) {
    if (2 * interner->strings.count >= interner->slot_count && !double_slots(interner))
        return NONE;
    uint32_t hash = hash_of(interner, bytes, size);
    uint32_t *slot = slot_of(interner, bytes, size, hash);
    if (*slot != NONE)
        return *slot;
    Interned string = {pool_copy(interner->pool, bytes, size), (uint32_t)size, hash};
    if (!string.bytes || !array_push(interner->pool, &interner->strings, string))
        return NONE;
    return *slot = (uint32_t)interner->strings.count - 1;
}

bool intern_renumber(Interner *interner, const uint32_t *new_number) {
    size_t count = interner->strings.count;
    Interned *strings = pool_alloc(interner->pool, count, sizeof *strings);
    if (!strings)
        return false;
    for (size_t i = 0; i < count; i++)
        strings[new_number[i]] = interner->strings.at[i];
    for (size_t i = 0; i < interner->slot_count; i++)
        if (interner->slots[i] != NONE)
            interner->slots[i] = new_number[interner->slots[i]];
    pool_free(interner->pool, interner->strings.at);
    interner->strings.at = strings;
    interner->strings.capacity = count;
    return context_work(interner->pool->context, 10 * count);
}
