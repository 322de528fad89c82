#include "dispatch/exact/clustering.h"

#include "base/disjoint_sets.h"
#include "base/integers.h"

typedef struct {
    int64_t gap;
    uint32_t a, b;
} TrainGap;

/* A cluster is a list of trains, and is known by its first. */
typedef struct {
    const Overlaps *overlaps;
    Pool pool;
    ARRAY(Keyed) by_start; /* the blocking times */
    ARRAY(TrainGap) gaps;
    int64_t *start;                 /* by train */
    uint32_t *parent, *next, *last; /* by train */
} Clustering;

static uint32_t train_of(const Clustering *clustering, uint32_t held) {
    const Overlaps *overlaps = clustering->overlaps;
    return overlaps->orders->network->events.at[overlaps->list.at[held].start].train;
}

static bool sort_by_start(Clustering *clustering) {
    const Overlaps *overlaps = clustering->overlaps;
    for (uint32_t i = 0; i < overlaps->list.count; i++) {
        int64_t start = trail_lower(overlaps->orders->trail, overlaps->list.at[i].start);
        int64_t *first = &clustering->start[train_of(clustering, i)];
        *first = least(*first, start);
        if ((start != NEVER &&
             !array_push(&clustering->pool, &clustering->by_start, (Keyed){start, i})) ||
            !context_work(clustering->pool.context, 10))
            return false;
    }
    return sort_by_key(clustering->pool.context, clustering->by_start.at,
                       clustering->by_start.count, sizeof(Keyed));
}

static bool list_gaps(Clustering *clustering) {
    const Overlaps *overlaps = clustering->overlaps;
    uint32_t *latest =
        pool_indices(&clustering->pool, overlaps->orders->network->shop->resource_count);
    for (size_t i = 0; latest && i < clustering->by_start.count; i++) {
        Keyed entering = clustering->by_start.at[i];
        uint32_t *ahead = &latest[overlaps->list.at[entering.index].use.resource];
        if (*ahead != NONE) {
            const BlockingTime *held = &overlaps->list.at[*ahead];
            int64_t free =
                least(trail_lower(overlaps->orders->trail, held->end), MAX_DISPATCH_SUM) +
                held->use.release;
            TrainGap gap = {entering.key - free, train_of(clustering, *ahead),
                            train_of(clustering, entering.index)};
            if (!array_push(&clustering->pool, &clustering->gaps, gap) ||
                !context_work(clustering->pool.context, 30))
                return false;
        }
        *ahead = entering.index;
    }
    return latest != NULL;
}

static bool list_links(Clustering *clustering) {
    const Orders *orders = clustering->overlaps->orders;
    const JobShop *shop = orders->network->shop;
    for (uint32_t i = 0; i < shop->links.count; i++) {
        TrainGap gap = {-orders_push(orders, i, true) / 2,
                        shop->operations.at[shop->links.at[i].from].train,
                        shop->operations.at[shop->links.at[i].to].train};
        if (!array_push(&clustering->pool, &clustering->gaps, gap))
            return false;
    }
    return true;
}

/* The cluster that begins earlier goes first. */
static void merge(Clustering *clustering, uint32_t a, uint32_t b) {
    a = set_leader(clustering->parent, a);
    b = set_leader(clustering->parent, b);
    uint32_t first = clustering->start[a] <= clustering->start[b] ? a : b, second = a + b - first;
    if (a == b)
        return;
    clustering->next[clustering->last[first]] = second;
    clustering->last[first] = clustering->last[second];
    clustering->parent[second] = first;
}

static bool cluster(Clustering *clustering, uint32_t count) {
    for (uint32_t train = 0; train < count; train++) {
        clustering->start[train] = NEVER;
        clustering->last[train] = train;
    }
    if (!sort_by_start(clustering) || !list_gaps(clustering) || !list_links(clustering) ||
        !sort_by_key(clustering->pool.context, clustering->gaps.at, clustering->gaps.count,
                     sizeof(TrainGap)))
        return false;
    for (size_t i = 0; i < clustering->gaps.count && context_work(clustering->pool.context, 10);
         i++)
        merge(clustering, clustering->gaps.at[i].a, clustering->gaps.at[i].b);
    return context_ok(clustering->pool.context);
}

uint32_t *clustering_order(const Overlaps *overlaps) {
    Pool *pool = overlaps->orders->trail->pool;
    uint32_t count = overlaps->orders->network->shop->train_count,
             *order = pool_indices(pool, count);
    Clustering clustering = {overlaps, .pool.context = pool->context};
    clustering.start = pool_alloc(&clustering.pool, count, sizeof(int64_t));
    clustering.parent = pool_indices(&clustering.pool, count);
    clustering.next = pool_indices(&clustering.pool, count);
    clustering.last = pool_indices(&clustering.pool, count);
    bool ok = context_ok(pool->context) && cluster(&clustering, count);
    for (uint32_t first = 0, placed = 0; ok && first < count; first++)
        for (uint32_t train = clustering.parent[first] == NONE ? first : NONE; train != NONE;
             train = clustering.next[train])
            order[placed++] = train;
    pool_clear(&clustering.pool);
    return ok ? order : NULL;
}
