#include "base/intern.h"

#include "base/prefetch.h"

enum { FIRST_SLOT_COUNT = 16 };

/* Whether a probe goes on is a branch that cannot be predicted, so small tables stay sparse. */
enum { FEW_SLOTS = 1 << 10, SPARSE_SLOTS_EACH = 8 };

static inline uint32_t hash_of(const Interner *interner, const char *bytes, size_t size) {
    return (uint32_t)hash_bytes(interner->pool->context->hash_seed, bytes, size);
}

/* A number needs only the bits that pick a slot. The others hold those of the hash, so that a probe
 * reads no string but the one it looks for. */
static inline uint32_t slot_value(size_t slot_count, uint32_t hash, uint32_t number) {
    return (hash & ~(uint32_t)(slot_count - 1)) | number;
}

static inline uint32_t number_in(const Interner *interner, uint32_t slot) {
    return slot == NONE ? NONE : slot & (uint32_t)(interner->slot_count - 1);
}

/* The slot that holds the string, or the empty one where it belongs. */
static inline uint32_t *slot_of(const Interner *interner, const char *bytes, size_t size,
                                uint32_t hash) {
    size_t mask = interner->slot_count - 1;
    for (size_t i = hash & mask;; i = (i + 1) & mask) {
        uint32_t slot = interner->slots[i];
        if (slot == NONE ||
            ((slot ^ hash) <= mask && interned_is(&interner->strings.at[slot & mask], bytes, size)))
            return &interner->slots[i];
    }
}

static bool double_slots(Interner *interner) {
    size_t count = interner->slot_count ? 2 * interner->slot_count : FIRST_SLOT_COUNT;
    uint32_t *slots = pool_indices(interner->pool, count);
    if (!slots)
        return false;
    for (uint32_t number = 0; number < interner->strings.count; number++) {
        if (number + PREFETCH_AHEAD < interner->strings.count)
            PREFETCH(&slots[interner->strings.at[number + PREFETCH_AHEAD].hash & (count - 1)]);
        size_t i = interner->strings.at[number].hash & (count - 1);
        while (slots[i] != NONE)
            i = (i + 1) & (count - 1);
        slots[i] = slot_value(count, interner->strings.at[number].hash, number);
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
    return number_in(interner, *slot_of(interner, bytes, size, hash_of(interner, bytes, size)));
}

void intern_expect(const Interner *interner, const char *bytes, size_t size) {
    PREFETCH(&interner->slots[hash_of(interner, bytes, size) & (interner->slot_count - 1)]);
}

uint32_t intern(Interner *interner, const char *bytes, size_t size) {
    size_t slots_each = interner->slot_count < FEW_SLOTS ? SPARSE_SLOTS_EACH : 2;
    if (slots_each * interner->strings.count >= interner->slot_count && !double_slots(interner))
        return NONE;
    uint32_t hash = hash_of(interner, bytes, size);
    uint32_t *slot = slot_of(interner, bytes, size, hash);
    if (*slot != NONE)
        return number_in(interner, *slot);
    Interned string = {pool_copy(interner->pool, bytes, size), (uint32_t)size, hash};
    if (!string.bytes || !array_push(interner->pool, &interner->strings, string))
        return NONE;
    *slot = slot_value(interner->slot_count, hash, (uint32_t)interner->strings.count - 1);
    return number_in(interner, *slot);
}

void intern_release(Interner *interner) {
    pool_free(interner->pool, interner->strings.at);
    pool_free(interner->pool, interner->slots);
    *interner = (Interner){.pool = interner->pool};
}
