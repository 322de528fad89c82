#include "graph/items.h"

#include "base/integers.h"

bool items_create(Items *items, Pool *pool, uint32_t capacity) {
    *items = (Items){
        .weight = pool_alloc(pool, capacity, sizeof *items->weight),
        .group = pool_alloc(pool, capacity, sizeof *items->group),
        .first = pool_zeroed(pool, (size_t)capacity + 1, sizeof *items->first),
    };
    return items->weight && items->group && items->first;
}

void items_add(Items *items, int64_t weight, bool begins_group) {
    items->group_count += begins_group;
    items->weight[items->count] = weight;
    items->group[items->count] = items->group_count - 1;
    items->first[items->group_count] = ++items->count;
}

int64_t items_weigh(const Items *items, const Word *chosen) {
    int64_t total = 0;
    for (uint32_t i = 0; (i = bitset_next(chosen, bitset_words(items->count), i)) != NONE; i++)
        total += items->weight[i];
    return total;
}

int64_t items_bound(const Items *items) {
    int64_t total = 0;
    for (uint32_t group = 0, item = 0; group < items->group_count; group++) {
        int64_t heaviest = 0;
        for (; item < items->first[group + 1]; item++)
            heaviest = greatest(heaviest, items->weight[item]);
        total += heaviest;
    }
    return total;
}

int64_t items_gcd(const Items *items) {
    int64_t gcd = 0;
    for (uint32_t i = 0; i < items->count && gcd != 1; i++)
        if (!i || items->weight[i] != items->weight[i - 1])
            gcd = common_divisor(items->weight[i], gcd);
    return gcd ? gcd : 1;
}
