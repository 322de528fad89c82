#include "base/lists.h"

#include "base/prefetch.h"

enum { KEYS_BETWEEN_POLLS = 1 << 14 };

bool lists_close(Lists *lists, Pool *pool) {
    /* Reserved so that even an empty list points at something. */
    return array_reserve(pool, &lists->items, 1) &&
           array_push(pool, &lists->ends, (uint32_t)lists->items.count);
}

/* Makes a list for each key, with its end set to its beginning: appending moves it into place. */
static bool make_room(Lists *result, Pool *pool, const uint32_t *keys, size_t count,
                      uint32_t key_count) {
    uint32_t *items = pool_alloc(pool, count, sizeof *items);
    uint32_t *ends = pool_zeroed(pool, key_count, sizeof *ends);
    if (!items || !ends)
        return false;
    for (size_t i = 0; i < count; i++)
        ends[keys[i]]++;
    for (uint32_t key = 0, total = 0; key < key_count; key++) {
        uint32_t size = ends[key];
        ends[key] = total;
        total += size;
    }
    *result = (Lists){{items, count, count}, {ends, key_count, key_count}};
    return context_work(pool->context, 2 * count + key_count);
}

bool lists_transpose(Lists *result, Pool *pool, const Lists *lists, uint32_t item_count) {
    if (!make_room(result, pool, lists->items.at, lists->items.count, item_count))
        return false;
    for (uint32_t i = 0; i < lists_count(lists); i++) {
        List list = lists_get(lists, i);
        for (uint32_t k = 0; k < list.count; k++)
            result->items.at[result->ends.at[list.at[k]]++] = i;
        if (!context_work(pool->context, 3 * (uint64_t)list.count + 1))
            return false;
    }
    return true;
}

bool lists_group(Lists *result, Pool *pool, const uint32_t *keys, size_t count,
                 uint32_t key_count) {
    if (!make_room(result, pool, keys, count, key_count))
        return false;
    uint32_t *items = result->items.at, *ends = result->ends.at;
    for (size_t first = 0, end; first < count; first = end) {
        end = count - first < KEYS_BETWEEN_POLLS ? count : first + KEYS_BETWEEN_POLLS;
        for (size_t i = first; i < end; i++) {
            uint32_t *place = &items[ends[keys[i]]++];
            prefetch_next_line(place);
            *place = (uint32_t)i;
        }
        if (!context_work(pool->context, 3 * (uint64_t)(end - first)))
            return false;
    }
    return true;
}

uint32_t list_search(List list, uint32_t item) {
    uint32_t low = 0, high = list.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (list.at[middle] < item)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
