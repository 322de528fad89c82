#include "select/junction/bottleneck.h"

#include "base/integers.h"
#include "base/sort.h"
#include "packing/packing.h"

/* Vertices, and after them trains: the sets of which only one path can run. */
static uint32_t busiest_set(const Junction *junction, uint32_t path, uint32_t *size) {
    uint32_t train = junction->train_of[path], best = lists_count(&junction->through) + train;
    List along = lists_get(&junction->along, path);
    *size = junction->first_path[train + 1] - junction->first_path[train];
    for (uint32_t i = 0; i < along.count; i++) {
        uint32_t count = lists_get(&junction->through, along.at[i]).count;
        if (count > *size || (count == *size && along.at[i] < best)) {
            *size = count;
            best = along.at[i];
        }
    }
    return best;
}

/* Returns the bound, or -1 on failure. In `order`, the heaviest paths come first, and among those
 * the ones with the fewest shared vertices. */
static int64_t survey(const Junction *junction, const int64_t *weight, Pool *pool, Keyed *order) {
    int64_t bound = 0;
    int64_t *heaviest = pool_zeroed(
        pool, (size_t)lists_count(&junction->through) + junction->train_count, sizeof *heaviest);
    if (!heaviest)
        return -1;
    for (uint32_t path = 0; path < junction->path_count; path++) {
        uint32_t size, length = lists_get(&junction->along, path).count;
        int64_t *most = &heaviest[busiest_set(junction, path, &size)];
        bound = least(bound + greatest(0, weight[path] - *most), 2 * MAX_TOTAL_WEIGHT);
        *most = greatest(*most, weight[path]);
        order[path] = (Keyed){(int64_t)length << 32 | size, path};
        if (!context_work(pool->context, 10 + 5 * (uint64_t)length))
            return -1;
    }
    if (!sort_by_key(pool->context, order, junction->path_count, sizeof *order))
        return -1;
    for (uint32_t i = 0; i < junction->path_count; i++)
        order[i].key = -weight[order[i].index];
    return sort_by_key(pool->context, order, junction->path_count, sizeof *order) ? bound : -1;
}

bool bottleneck_choose(const Junction *junction, const int64_t *weight, Pool *pool, Word *chosen) {
    Keyed *keyed = pool_alloc(pool, junction->path_count, sizeof *keyed);
    uint32_t *order = pool_indices(pool, junction->path_count);
    int64_t bound = keyed && order ? survey(junction, weight, pool, keyed) : -1;
    Packing packing;
    if (bound < 0 || !junction_packing(junction, pool, &packing))
        return false;
    for (uint32_t path = 0; path < junction->path_count; path++) {
        order[path] = keyed[path].index;
        packing.items.weight[path] = weight[path];
    }
    return packing_fill(&packing, pool->context, order, chosen) &&
           items_weigh(&packing.items, chosen) == least(bound, items_bound(&packing.items));
}
