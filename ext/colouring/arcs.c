#include "colouring/arcs.h"

bool cut_open(Cut *cut, Pool *pool) {
    uint32_t count = cut->arcs.count;
    cut->starts = pool_alloc(pool, count, sizeof(Keyed));
    cut->lasts = pool_alloc(pool, count, sizeof(Keyed));
    if (!cut->starts || !cut->lasts)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        Arc arc = cut_arc(cut, i);
        cut->starts[i] = (Keyed){arc.start, i};
        cut->lasts[i] = (Keyed){arc.last, i};
    }
    return sort_by_key(pool->context, cut->starts, count, sizeof(Keyed)) &&
           sort_by_key(pool->context, cut->lasts, count, sizeof(Keyed));
}

uint32_t first_after(const Keyed *items, uint32_t count, int64_t tick) {
    uint32_t first = 0;
    while (first < count) {
        uint32_t middle = first + (count - first) / 2;
        if (items[middle].key <= tick)
            first = middle + 1;
        else
            count = middle;
    }
    return first;
}

static uint32_t count_load(const Cut *cut) {
    uint32_t count = cut->arcs.count, across = 0, most = 0, ended = 0;
    for (uint32_t i = 0; i < count; i++)
        across += arc_crosses(cut_arc(cut, i));
    for (uint32_t started = 1; started <= count; started++) {
        while (ended < count && cut->lasts[ended].key < cut->starts[started - 1].key)
            ended++;
        most = (uint32_t)greatest(most, across + started - ended);
    }
    return most;
}

uint32_t arcs_load(ArcList arcs, Context *context) {
    Pool pool = {.context = context};
    Cut cut = {.arcs = arcs};
    uint32_t load = cut_open(&cut, &pool) ? count_load(&cut) : NONE;
    pool_clear(&pool);
    return load;
}
