#include "packing/presolve/reductions.h"

#include <string.h>

/* Keeps the rivals of a hub from each looking at all the others. */
enum { MAX_TWIN_TRIES = 64 };

typedef struct {
    Reduction *reduction;
    const Graph *graph;
    Budget *budget;
    Word *chosen;
    Word *pending;        /* the items whose surroundings have changed since they were looked at */
    Word *near;           /* one item, and all that it excludes */
    uint32_t woken_group; /* all of it is pending, or NONE */
    uint64_t work;
} Reducer;

static bool spend(Reducer *reducer) {
    uint64_t work = reducer->work;
    reducer->work = 0;
    return budget_spend(reducer->budget, work);
}

bool reduction_create(Reduction *reduction, Pool *pool, const Graph *graph) {
    const Items *items = &graph->items;
    *reduction = (Reduction){.alive = bitset_create(pool, items->count),
                             .weight = pool_alloc(pool, items->count, sizeof(int64_t))};
    if (!reduction->alive || !reduction->weight)
        return false;
    for (uint32_t item = 0; item < items->count; item++) {
        reduction->weight[item] = items->weight[item];
        if (items->weight[item] > 0)
            bitset_add(reduction->alive, item);
    }
    return true;
}

static void mark_near(Reducer *reducer, Word *set, uint32_t item) {
    Run siblings = graph_siblings(reducer->graph, item);
    BitRow rivals = graph_rivals(reducer->graph, item);
    bitset_add_row(set, rivals);
    bitset_add_range(set, siblings.first, siblings.end);
    reducer->work += 10 + rivals.count + (siblings.end - siblings.first) / 32;
}

/* Many of one group can go in one step, which must not take the square of the group's size. */
static void drop(Reducer *reducer, uint32_t item) {
    uint32_t group = reducer->graph->items.group[item];
    BitRow rivals = graph_rivals(reducer->graph, item);
    bitset_remove(reducer->reduction->alive, item);
    bitset_remove(reducer->chosen, item);
    if (group == reducer->woken_group) {
        bitset_add_row(reducer->pending, rivals);
        reducer->work += 10 + rivals.count;
    } else {
        mark_near(reducer, reducer->pending, item);
    }
    reducer->woken_group = group;
}

/* These two are the test of all the reductions. Only items that are alive count. */
static bool rivals_are_near(Reducer *reducer, uint32_t item) {
    BitRow rivals = graph_rivals(reducer->graph, item);
    const Word *alive = reducer->reduction->alive;
    uint32_t i = 0;
    while (i < rivals.count &&
           !(rivals.bits[i] & alive[rivals.place[i]] & ~reducer->near[rivals.place[i]]))
        i++;
    reducer->work += 8 + i;
    return i == rivals.count;
}

static bool siblings_are_near(const Reducer *reducer, uint32_t item) {
    Run siblings = graph_siblings(reducer->graph, item);
    for (uint32_t word = siblings.first / 64; word * 64 < siblings.end; word++)
        if (range_mask(word, siblings.first, siblings.end) & reducer->reduction->alive[word] &
            ~reducer->near[word])
            return false;
    return true;
}

static uint32_t find_dominating_sibling(Reducer *reducer, uint32_t item) {
    const Reduction *reduction = reducer->reduction;
    Run siblings = graph_siblings(reducer->graph, item);
    for (uint32_t other = siblings.first;
         (other = bitset_first_in(reduction->alive, other, siblings.end)) != NONE; other++) {
        reducer->work += 3;
        if (other != item && reduction->weight[other] >= reduction->weight[item] &&
            rivals_are_near(reducer, other))
            return other;
    }
    return NONE;
}

/* A rival can dominate only if its whole group is near, so a group is tested once. */
static uint32_t find_dominating_rival(Reducer *reducer, uint32_t item) {
    const Reduction *reduction = reducer->reduction;
    uint32_t tested_end = 0;
    bool group_is_near = false;
    for (BitWalk walk = bit_walk(graph_rivals(reducer->graph, item), reduction->alive);
         bit_walk_next(&walk); reducer->work += 4) {
        if (walk.bit >= tested_end) {
            tested_end = graph_siblings(reducer->graph, walk.bit).end;
            group_is_near = siblings_are_near(reducer, walk.bit);
            reducer->work += 10;
        }
        if (!group_is_near)
            walk.left &= ~range_mask(walk.bit / 64, walk.bit, tested_end);
        else if (reduction->weight[walk.bit] >= reduction->weight[item] &&
                 rivals_are_near(reducer, walk.bit))
            return walk.bit;
    }
    return NONE;
}

static void clear_near(Reducer *reducer, uint32_t item) {
    Run siblings = graph_siblings(reducer->graph, item);
    bitset_remove_row(reducer->near, graph_rivals(reducer->graph, item));
    bitset_remove_range(reducer->near, siblings.first, siblings.end);
}

static uint32_t count_rivals(Reducer *reducer, uint32_t item) {
    BitRow rivals = graph_rivals(reducer->graph, item);
    uint32_t count = 0;
    for (uint32_t i = 0; i < rivals.count; i++)
        count += bit_count(rivals.bits[i] & reducer->reduction->alive[rivals.place[i]]);
    reducer->work += 4 * (uint64_t)rivals.count;
    return count;
}

/* A twin is among the rivals of any one rival. */
static uint32_t find_twin(Reducer *reducer, uint32_t item) {
    const Reduction *reduction = reducer->reduction;
    const Graph *graph = reducer->graph;
    BitWalk own = bit_walk(graph_rivals(graph, item), reduction->alive);
    if (!reduction_is_single(reduction, graph, item) || !bit_walk_next(&own))
        return NONE;
    uint32_t count = count_rivals(reducer, item), tries = 0;
    for (BitWalk walk = bit_walk(graph_rivals(graph, own.bit), reduction->alive);
         tries++ < MAX_TWIN_TRIES && bit_walk_next(&walk); reducer->work += 10)
        if (!bitset_has(reducer->near, walk.bit) && rivals_are_near(reducer, walk.bit) &&
            reduction_is_single(reduction, graph, walk.bit) &&
            count_rivals(reducer, walk.bit) == count)
            return walk.bit;
    return NONE;
}

/* Drops an item for one that dominates it, or merges it into a twin. */
static bool hand_over(Reducer *reducer, Pool *pool, uint32_t item) {
    mark_near(reducer, reducer->near, item);
    uint32_t better = find_dominating_sibling(reducer, item);
    if (better == NONE)
        better = find_dominating_rival(reducer, item);
    uint32_t heir = better != NONE ? better : find_twin(reducer, item);
    clear_near(reducer, item);
    if (heir == NONE)
        return true;
    if (bitset_has(reducer->chosen, item))
        bitset_add(reducer->chosen, heir);
    drop(reducer, item);
    if (better != NONE)
        return true;
    reducer->reduction->weight[heir] += reducer->reduction->weight[item];
    bitset_add(reducer->pending, heir);
    return array_push(pool, &reducer->reduction->gone, item);
}

static bool is_simplicial(Reducer *reducer, uint32_t item) {
    bool simplicial = true;
    for (BitWalk walk = bit_walk(graph_rivals(reducer->graph, item), reducer->reduction->alive);
         simplicial && bit_walk_next(&walk);) {
        mark_near(reducer, reducer->near, walk.bit);
        simplicial =
            siblings_are_near(reducer, item) && rivals_are_near(reducer, item) && spend(reducer);
        clear_near(reducer, walk.bit);
    }
    return simplicial;
}

static void lighten(Reducer *reducer, uint32_t item, int64_t by) {
    reducer->reduction->weight[item] -= by;
    if (reducer->reduction->weight[item] <= 0)
        drop(reducer, item);
    reducer->work += 5;
}

static bool bank(Reducer *reducer, Pool *pool, uint32_t item) {
    Reduction *reduction = reducer->reduction;
    int64_t weight = reduction->weight[item];
    Run siblings = graph_siblings(reducer->graph, item);
    reduction->banked += weight;
    drop(reducer, item);
    for (BitWalk walk = bit_walk(graph_rivals(reducer->graph, item), reduction->alive);
         bit_walk_next(&walk);)
        lighten(reducer, walk.bit, weight);
    for (uint32_t other = siblings.first;
         (other = bitset_first_in(reduction->alive, other, siblings.end)) != NONE; other++)
        lighten(reducer, other, weight);
    return array_push(pool, &reduction->gone, item);
}

static bool reduce_all(Reducer *reducer, Pool *pool) {
    size_t words = bitset_words(reducer->graph->items.count);
    const Word *alive = reducer->reduction->alive;
    memcpy(reducer->pending, alive, words * sizeof *alive);
    bitset_and(reducer->chosen, reducer->chosen, alive, words);
    for (uint32_t item = 0;; item++) {
        item = bitset_next(reducer->pending, words, item);
        if (item == NONE) {
            reducer->work += words;
            item = bitset_next(reducer->pending, words, 0);
        }
        reducer->work += 5;
        if (item == NONE || !spend(reducer))
            return context_ok(pool->context);
        reducer->woken_group = NONE;
        bitset_remove(reducer->pending, item);
        if (!bitset_has(alive, item))
            continue;
        if (is_simplicial(reducer, item) ? !bank(reducer, pool, item)
                                         : !hand_over(reducer, pool, item))
            return false;
    }
}

bool reduction_run(Reduction *reduction, Pool *pool, const Graph *graph, Word *chosen,
                   Budget *budget) {
    Pool scratch = {.context = pool->context};
    Reducer reducer = {reduction, graph, budget,
                       .pending = bitset_create(&scratch, graph->items.count),
                       .near = bitset_create(&scratch, graph->items.count)};
    reducer.chosen = chosen;
    bool ok = reducer.pending && reducer.near && reduce_all(&reducer, pool);
    pool_clear(&scratch);
    return ok;
}

void reduction_unfold(const Reduction *reduction, const Graph *graph, Word *chosen) {
    for (uint32_t item = 0; reduction->partner && item < graph->items.count; item++)
        if (reduction->partner[item] != NONE && bitset_has(chosen, item))
            bitset_add(chosen, reduction->partner[item]);
    for (size_t i = reduction->gone.count; i-- > 0;) {
        uint32_t item = reduction->gone.at[i];
        Run siblings = graph_siblings(graph, item);
        if (bitset_first_in(chosen, siblings.first, siblings.end) == NONE &&
            !bit_row_meets(graph_rivals(graph, item), chosen))
            bitset_add(chosen, item);
    }
}
