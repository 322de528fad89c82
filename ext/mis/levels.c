#include "mis/levels.h"

#include "base/sort.h"

bool levels_create(Levels *levels, Pool *pool, const Lists *neighbours) {
    uint32_t count = lists_count(neighbours);
    *levels = (Levels){
        .neighbours = neighbours,
        .context = pool->context,
        .order = pool_alloc(pool, count, sizeof(uint32_t)),
        .level = pool_zeroed(pool, count, sizeof(uint32_t)),
        .parent = pool_alloc(pool, count, sizeof(uint32_t)),
    };
    return levels->order && levels->level && levels->parent;
}

static void reach(Levels *levels, uint32_t vertex, uint32_t parent) {
    levels->order[levels->count++] = vertex;
    levels->parent[vertex] = parent;
    levels->level[vertex] = parent == NONE ? 1 : levels->level[parent] + 1;
}

/* The level order[begin..end) is in rising order, so the first to reach a vertex is its parent. */
static bool add_next_level(Levels *levels, uint32_t begin, uint32_t end) {
    for (uint32_t place = begin; place < end; place++) {
        List around = lists_get(levels->neighbours, levels->order[place]);
        for (uint32_t i = 0; i < around.count; i++)
            if (!levels->level[around.at[i]])
                reach(levels, around.at[i], levels->order[place]);
        if (!context_work(levels->context, 10 + 3 * (uint64_t)around.count))
            return false;
    }
    return sort_indices(levels->context, levels->order + end, levels->count - end);
}

bool levels_add(Levels *levels, uint32_t root) {
    uint32_t begin = levels->count;
    reach(levels, root, NONE);
    while (begin < levels->count) {
        uint32_t end = levels->count;
        if (!add_next_level(levels, begin, end))
            return false;
        begin = end;
    }
    return true;
}

bool levels_add_rest(Levels *levels) {
    for (uint32_t root = 0; root < lists_count(levels->neighbours); root++)
        if (!levels->level[root] && !levels_add(levels, root))
            return false;
    return true;
}

void levels_clear(Levels *levels) {
    while (levels->count)
        levels->level[levels->order[--levels->count]] = 0;
}

bool levels_find_cycle(const Levels *levels, uint32_t *a, uint32_t *b) {
    for (uint32_t place = 0; place < levels->count; place++) {
        *a = levels->order[place];
        List around = lists_get(levels->neighbours, *a);
        for (uint32_t i = 0; i < around.count; i++) {
            *b = around.at[i];
            if (levels->parent[*a] != *b && levels->parent[*b] != *a)
                return true;
        }
    }
    return false;
}
