#include "conflict/separation/leg_index.h"

#include "base/sort.h"

/* With fewer legs under way at once, to test each is quicker than to test bundles. */
enum { LEAF_SIZE = 16, CROWD = 16 };

typedef enum { AXIS_TIME, AXIS_POSITION } SplitAxis;

static inline Interval delay_of(const LegIndex *index, const Leg *leg) {
    return index->delays ? index->delays[leg->path] : (Interval){0, 0};
}

static inline const Leg *leg_at(const LegIndex *index, uint32_t place) {
    return &index->threads->legs[index->order[place]];
}

static inline Bundle bundle_of(const Leg *leg, Interval delay) {
    return (Bundle){motion_shift(leg->motion, delay.first), motion_shift(leg->motion, delay.last),
                    leg_is_backward(leg)};
}

static inline void widen(Bundle *bundle, const Bundle *by) {
    Motion *low = &bundle->least, *high = &bundle->most;
    *low = (Motion){least(low->dep, by->least.dep), least(low->arr, by->least.arr),
                    least(low->from, by->least.from), least(low->to, by->least.to)};
    *high = (Motion){greatest(high->dep, by->most.dep), greatest(high->arr, by->most.arr),
                     greatest(high->from, by->most.from), greatest(high->to, by->most.to)};
}

/* Describes a node's legs, and picks the axis on which they are spread over more of their own
 * extents. The reals decide only how quick a search is. */
static SplitAxis survey(const LegIndex *index, LegNode *node) {
    const Leg *first = leg_at(index, node->begin);
    Bundle all = bundle_of(first, delay_of(index, first));
    const uint32_t *train_of = index->threads->roster->train_of;
    double time = 0, way = 0;
    node->train = train_of[first->path];
    for (uint32_t place = node->begin; place < node->end; place++) {
        const Leg *leg = leg_at(index, place);
        Bundle own = bundle_of(leg, delay_of(index, leg));
        widen(&all, &own);
        node->train = train_of[leg->path] == node->train ? node->train : NONE;
        node->distance = greatest(node->distance, leg->distance);
        time += (double)(own.most.arr - own.least.dep + 1);
        way += (double)((int64_t)magnitude(leg->motion.to - leg->motion.from) + leg->distance + 1);
    }
    node->bundle = all;
    node->is_crowded = time > CROWD * (double)(all.most.arr - all.least.dep + 1);
    bool is_wide = (double)(all.most.from - all.least.from) * time >
                   (double)(all.most.dep - all.least.dep) * way;
    return node->is_crowded && is_wide ? AXIS_POSITION : AXIS_TIME;
}

static bool sort_along(LegIndex *index, Pool *pool, const LegNode *node, SplitAxis axis) {
    uint32_t count = node->end - node->begin, *order = index->order + node->begin;
    Keyed *keyed = pool_alloc(pool, count, sizeof *keyed);
    if (!keyed)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        const Motion *motion = &index->threads->legs[order[i]].motion;
        keyed[i] = (Keyed){axis == AXIS_TIME ? motion->dep : motion->from, order[i]};
    }
    if (!sort_by_key(pool->context, keyed, count, sizeof *keyed))
        return false;
    for (uint32_t i = 0; i < count; i++)
        order[i] = keyed[i].index;
    pool_free(pool, keyed);
    return true;
}

static bool add_node(LegIndex *index, Pool *pool, uint32_t begin, uint32_t end,
                     SplitAxis sorted_by) {
    LegNode node = {.begin = begin, .end = end, .second = NONE};
    SplitAxis axis = survey(index, &node);
    size_t number = index->nodes.count;
    if (!array_push(pool, &index->nodes, node) ||
        !context_work(pool->context, 5 * (uint64_t)(end - begin)))
        return false;
    if (end - begin <= LEAF_SIZE)
        return true;
    uint32_t middle = begin + (end - begin) / 2;
    if ((axis != sorted_by && !sort_along(index, pool, &node, axis)) ||
        !add_node(index, pool, begin, middle, axis))
        return false;
    index->nodes.at[number].second = (uint32_t)index->nodes.count;
    return add_node(index, pool, middle, end, axis);
}

static bool departs_before(const Leg *a, const Leg *b) {
    return a->lap != b->lap ? a->lap < b->lap : a->motion.dep < b->motion.dep;
}

static bool ends_a_period_after(const Leg *leg, const Leg *first, int64_t period) {
    uint64_t laps = distance(first->lap, leg->lap);
    return laps > 1 || leg->motion.arr - first->motion.dep >= (laps ? 0 : period);
}

static bool measure_paths(LegIndex *index, Pool *pool) {
    const Threads *threads = index->threads;
    const Leg *legs = threads->legs;
    uint32_t *first = pool_indices(pool, threads->roster->path_count);
    index->outlasts = pool_zeroed(pool, threads->roster->path_count, sizeof *index->outlasts);
    if (!first || !index->outlasts)
        return false;
    for (uint32_t i = 0; i < threads->leg_count; i++)
        if (first[legs[i].path] == NONE || departs_before(&legs[i], &legs[first[legs[i].path]]))
            first[legs[i].path] = i;
    for (uint32_t i = 0; i < threads->leg_count; i++)
        index->outlasts[legs[i].path] |=
            ends_a_period_after(&legs[i], &legs[first[legs[i].path]], threads->period);
    pool_free(pool, first);
    return context_work(pool->context, 10 * (uint64_t)threads->leg_count);
}

bool leg_index_build(LegIndex *index, Pool *pool, const Threads *threads, const Interval *delays) {
    uint32_t lane_count = 2 * threads->track_count, count = 0;
    *index = (LegIndex){threads, delays, pool_alloc(pool, threads->leg_count, sizeof(uint32_t)),
                        .root = pool_indices(pool, lane_count)};
    if (!index->order || !index->root || (threads->period && !measure_paths(index, pool)))
        return false;
    for (uint32_t lane = 0; lane < lane_count; lane++) {
        uint32_t begin = count;
        for (uint32_t leg = threads->first_leg[lane]; leg < threads->first_leg[lane + 1]; leg++) {
            Interval delay = delay_of(index, &threads->legs[leg]);
            if (delay.first <= delay.last)
                index->order[count++] = leg;
        }
        if (count == begin)
            continue;
        index->root[lane] = (uint32_t)index->nodes.count;
        if (!add_node(index, pool, begin, count, AXIS_TIME))
            return false;
    }
    return true;
}

typedef struct {
    const LegIndex *index;
    Pool *pool;
    NearLegs *found;
    int64_t distance, shift;
    Bundle bundle;
    uint32_t passed_train; /* or NONE */
} LegSearch;

static inline bool overlaps(const LegSearch *search, int64_t first, int64_t last) {
    return first <= search->bundle.most.arr && last >= search->bundle.least.dep;
}

static bool search_leaf(const LegSearch *search, const LegNode *node) {
    for (uint32_t place = node->begin; place < node->end; place++) {
        const Leg *leg = leg_at(search->index, place);
        Interval delay = delay_of(search->index, leg);
        if (overlaps(search, leg->motion.dep + delay.first, leg->motion.arr + delay.last) &&
            !array_push(search->pool, search->found, (NearLeg){leg, search->shift}))
            return false;
    }
    return context_work(search->pool->context, 60);
}

static inline bool may_be_near(const LegSearch *search, const LegNode *node) {
    int64_t first = node->bundle.least.dep, last = node->bundle.most.arr;
    if (!overlaps(search, first, last) ||
        (node->train == search->passed_train && node->train != NONE))
        return false;
    bool is_covered = first >= search->bundle.least.dep && last <= search->bundle.most.arr;
    return !(node->is_crowded || is_covered) ||
           !bundles_stay_apart(&search->bundle, &node->bundle,
                               greatest(search->distance, node->distance));
}

static bool search_node(const LegSearch *search, const LegNode *node) {
    for (; may_be_near(search, node); node = &search->index->nodes.at[node->second]) {
        if (node->second == NONE)
            return search_leaf(search, node);
        if (!search_node(search, node + 1))
            return false;
    }
    return context_work(search->pool->context, 10);
}

/* On a circle, once for each period in which the leg can run while those of the lane do. */
static bool search_lane(LegSearch *search, const LegNode *root, const Leg *leg, Interval delay) {
    int64_t period = search->index->threads->period;
    Interval turns = {0, 0};
    if (period)
        turns =
            (Interval){-floor_divide(leg->motion.arr + delay.last - root->bundle.least.dep, period),
                       floor_divide(root->bundle.most.arr - leg->motion.dep - delay.first, period)};
    for (int64_t turn = turns.first; turn <= turns.last; turn++) {
        search->shift = turn * period;
        search->bundle =
            bundle_of(leg, (Interval){delay.first + search->shift, delay.last + search->shift});
        if (!search_node(search, root))
            return false;
    }
    return true;
}

bool leg_index_search(const LegIndex *index, const Leg *leg, Interval delay, Pool *pool,
                      NearLegs *found) {
    LegSearch search = {index, pool, found, .distance = leg->distance};
    search.passed_train = index->outlasts && index->outlasts[leg->path]
                              ? NONE
                              : index->threads->roster->train_of[leg->path];
    found->count = 0;
    for (uint32_t lane = 2 * leg_track(leg); lane < 2 * leg_track(leg) + 2; lane++)
        if (index->root[lane] != NONE &&
            !search_lane(&search, &index->nodes.at[index->root[lane]], leg, delay))
            return false;
    return context_work(pool->context, 20 + 30 * found->count);
}
