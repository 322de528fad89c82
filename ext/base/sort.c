#include "base/sort.h"

#include <string.h>

#include "base/bitset.h"
#include "base/integers.h"
#include "base/pool.h"
#include "base/prefetch.h"

enum { INSERTION_RUN = 8, RADIX_MIN_COUNT = 40, RADIX_MAX_BITS = 11, RADIX_STRIDE = 1 << 16 };

typedef struct {
    Context *context;
    size_t size;
    Compare compare;
    const void *data;
} Ordering;

/* The usual sizes are spelled out so that the compiler moves them in registers. */
static ALWAYS_INLINE void copy_item(char *to, const char *from, size_t size) {
    if (size == 24)
        memcpy(to, from, 24);
    else if (size == 16)
        memcpy(to, from, 16);
    else if (size == 4)
        memcpy(to, from, 4);
    else
        memcpy(to, from, size);
}

static inline void insertion_sort(char *items, size_t count, size_t size, Compare compare,
                                  const void *data) {
    int64_t moved[SORT_MAX_ITEM_SIZE / sizeof(int64_t)];
    for (size_t i = 1; i < count; i++) {
        char *place = items + i * size;
        copy_item((char *)moved, place, size);
        for (; place > items && compare(place - size, moved, data) > 0; place -= size)
            copy_item(place, place - size, size);
        copy_item(place, (char *)moved, size);
    }
}

/* Merges items[0..half) and items[half..count), both sorted. */
static bool merge(const Ordering *by, char *items, size_t half, size_t count, char *spare) {
    size_t size = by->size;
    char *right = items + half * size, *right_end = items + count * size;
    if (by->compare(right - size, right, by->data) <= 0)
        return true;
    char *left = memcpy(spare, items, half * size), *left_end = spare + half * size;
    for (; left < left_end; items += size) {
        char **from = right < right_end && by->compare(left, right, by->data) > 0 ? &right : &left;
        copy_item(items, *from, size);
        *from += size;
        if (!context_work(by->context, 8))
            return false;
    }
    return true;
}

static bool merge_sort(const Ordering *by, char *items, size_t count, char *spare) {
    if (count <= INSERTION_RUN) {
        insertion_sort(items, count, by->size, by->compare, by->data);
        return context_work(by->context, 8 * count);
    }
    size_t half = count / 2;
    return merge_sort(by, items, half, spare) &&
           merge_sort(by, items + half * by->size, count - half, spare) &&
           merge(by, items, half, count, spare);
}

bool sort_by(Context *context, void *items, size_t count, size_t size, Compare compare,
             const void *data) {
    Ordering by = {context, size, compare, data};
    if (count <= INSERTION_RUN) {
        insertion_sort(items, count, size, compare, data);
        return true;
    }
    Pool scratch = {.context = context};
    char *spare = pool_alloc(&scratch, count / 2, size);
    bool ok = spare && merge_sort(&by, items, count, spare);
    pool_clear(&scratch);
    return ok;
}

static inline int64_t key_of(const void *item) {
    int64_t key;
    memcpy(&key, item, sizeof key);
    return key;
}

static int compare_keys(const void *a, const void *b, const void *data) {
    (void)data;
    return order_of(key_of(a), key_of(b));
}

/* One digit of the keys, counted from the lowest key. */
typedef struct {
    int64_t lowest;
    unsigned shift, bits;
    uint32_t *sizes; /* of its buckets */
} Digit;

static ALWAYS_INLINE void count_first_digit(Digit *digit, const char *items, size_t count,
                                            size_t size) {
    size_t mask = ((size_t)1 << digit->bits) - 1;
    memset(digit->sizes, 0, (mask + 1) * sizeof *digit->sizes);
    for (size_t i = 0; i < count; i++)
        digit->sizes[distance(digit->lowest, key_of(items + i * size)) & mask]++;
}

/* Moves on to the next digit, whose buckets it counts on the way if there is one. */
static ALWAYS_INLINE bool radix_pass(Context *context, Digit *digit, bool is_last, const char *from,
                                     char *to, size_t count, size_t size) {
    const int64_t lowest = digit->lowest;
    const unsigned shift = digit->shift, bits = digit->bits;
    uint32_t next[1 << RADIX_MAX_BITS], mask = ((uint32_t)1 << bits) - 1;
    for (uint32_t bucket = 0, total = 0; bucket <= mask; bucket++) {
        next[bucket] = total;
        total += digit->sizes[bucket];
        digit->sizes[bucket] = 0;
    }
    digit->shift += bits;
    for (size_t stride; count; count -= stride) {
        stride = count < RADIX_STRIDE ? count : RADIX_STRIDE;
        for (const char *end = from + stride * size; from < end; from += size) {
            uint64_t digits = distance(lowest, key_of(from)) >> shift;
            char *place = to + next[digits & mask]++ * size;
            if (!is_last)
                digit->sizes[digits >> bits & mask]++;
            prefetch_next_line(place);
            copy_item(place, from, size);
        }
        if (!context_work(context, 4 * stride))
            return false;
    }
    return true;
}

static ALWAYS_INLINE bool radix_sort(Pool *scratch, char *items, size_t count, size_t size) {
    size_t in_order = 1;
    while (in_order < count &&
           key_of(items + (in_order - 1) * size) <= key_of(items + in_order * size))
        in_order++;
    if (in_order == count)
        return context_work(scratch->context, count);
    int64_t lowest = key_of(items), highest = key_of(items + (in_order - 1) * size);
    for (size_t i = in_order; i < count; i++) {
        lowest = least(lowest, key_of(items + i * size));
        highest = greatest(highest, key_of(items + i * size));
    }
    char *from = items, *to = pool_alloc(scratch, count, size);
    if (!to)
        return false;
    unsigned width = bit_length(distance(lowest, highest));
    unsigned most_bits = (unsigned)least(bit_length(count), RADIX_MAX_BITS);
    unsigned passes = (width + most_bits - 1) / most_bits;
    uint32_t sizes[1 << RADIX_MAX_BITS];
    Digit digit = {lowest, 0, (width + passes - 1) / passes, sizes};
    count_first_digit(&digit, items, count, size);
    while (digit.shift < width) {
        bool is_last = digit.shift + digit.bits >= width;
        if (!radix_pass(scratch->context, &digit, is_last, from, to, count, size))
            return false;
        char *filled = to;
        to = from;
        from = filled;
    }
    if (from != items)
        memcpy(items, from, count * size);
    return true;
}

bool sort_by_key(Context *context, void *items, size_t count, size_t size) {
    if (count < RADIX_MIN_COUNT) {
        insertion_sort(items, count, size, compare_keys, NULL);
        return context_work(context, 16 * count);
    }
    Pool scratch = {.context = context};
    bool ok = size == 24   ? radix_sort(&scratch, items, count, 24)
              : size == 16 ? radix_sort(&scratch, items, count, 16)
                           : radix_sort(&scratch, items, count, size);
    pool_clear(&scratch);
    return ok;
}

static int compare_indices(const void *a, const void *b, const void *data) {
    (void)data;
    return order_of(*(const uint32_t *)a, *(const uint32_t *)b);
}

bool sort_indices(Context *context, uint32_t *indices, size_t count) {
    return sort_by(context, indices, count, sizeof *indices, compare_indices, NULL);
}

void reverse_indices(uint32_t *indices, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        uint32_t swapped = indices[i];
        indices[i] = indices[count - 1 - i];
        indices[count - 1 - i] = swapped;
    }
}
