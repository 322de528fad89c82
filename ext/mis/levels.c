#include "mis/levels.h"

#include "base/integers.h"
#include "base/sort.h"
#include "mis/greedy.h"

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

/* Forgets the vertices reached, in time in their number. */
static void levels_clear(Levels *levels) {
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

bool level_bounds_create(LevelBounds *bounds, Pool *pool, const Lists *neighbours) {
    bounds->place = pool_alloc(pool, lists_count(neighbours), sizeof *bounds->place);
    return bounds->place && levels_create(&bounds->levels, pool, neighbours);
}

/* The edges within levels, between places. On one level these are in the order of the vertices, so
 * one run of Algorithm B on this graph takes what a run on each level would. */
static bool keep_level_edges(const LevelBounds *bounds, Pool *pool, Lists *within) {
    const Levels *levels = &bounds->levels;
    for (uint32_t place = 0; place < levels->count; place++) {
        uint32_t vertex = levels->order[place];
        List around = lists_get(levels->neighbours, vertex);
        for (uint32_t i = 0; i < around.count; i++)
            if (levels->level[around.at[i]] == levels->level[vertex] &&
                !lists_add(within, pool, bounds->place[around.at[i]]))
                return false;
        if (!lists_close(within, pool) ||
            !context_work(pool->context, 10 + 3 * (uint64_t)around.count))
            return false;
    }
    return true;
}

static bool find_lower(LevelBounds *bounds, Pool *pool) {
    const Levels *levels = &bounds->levels;
    uint32_t depth = levels->level[levels->order[levels->count - 1]];
    uint32_t *taken = pool_zeroed(pool, depth, sizeof *taken);
    Lists within = {0};
    Greedy greedy;
    if (!taken || !keep_level_edges(bounds, pool, &within) ||
        !greedy_start(&greedy, pool, &within, GREEDY_B))
        return false;
    while (greedy_next(&greedy))
        taken[levels->level[levels->order[greedy.step.vertex]] - 1]++;
    uint32_t without_last = bounds->lower = 0;
    for (uint32_t level = 0; level < depth; level++) {
        uint32_t with_this = without_last + taken[level];
        without_last = bounds->lower;
        bounds->lower = (uint32_t)greatest(bounds->lower, with_this);
    }
    return context_ok(pool->context);
}

/* IndSetTree from the last level up: a vertex that no child has deleted is a leaf by its turn. */
static bool find_upper(LevelBounds *bounds, Pool *pool) {
    const Levels *levels = &bounds->levels;
    bool *is_deleted = pool_zeroed(pool, levels->count, sizeof *is_deleted);
    if (!is_deleted)
        return false;
    bounds->upper = 0;
    for (uint32_t place = levels->count; place-- > 0;) {
        if (is_deleted[place])
            continue;
        bounds->upper++;
        if (place)
            is_deleted[bounds->place[levels->parent[levels->order[place]]]] = true;
    }
    return context_work(pool->context, 5 * (uint64_t)levels->count);
}

bool level_bounds_find(LevelBounds *bounds, uint32_t root) {
    Levels *levels = &bounds->levels;
    levels_clear(levels);
    if (!levels_add(levels, root))
        return false;
    for (uint32_t place = 0; place < levels->count; place++)
        bounds->place[levels->order[place]] = place;
    Pool scratch = {.context = levels->context};
    bool ok = find_lower(bounds, &scratch) && find_upper(bounds, &scratch);
    pool_clear(&scratch);
    return ok;
}
