#include "packing/presolve/presolve.h"

#include <string.h>

#include "search/progress.h"

/* Keeps the rivals of a hub from each looking at all the others. */
enum { MAX_TWIN_TRIES = 64 };

typedef struct {
    Presolve *presolve;
    const Graph *graph;
    Budget *budget;
    Word *chosen;
    Word *pending;        /* the items whose surroundings have changed since they were looked at */
    Word *near;           /* one item, and all that it excludes */
    uint32_t woken_group; /* all of it is pending, or NONE */
    bool finds_dominated, finds_simplicial, finds_twins;
    uint64_t dominated, simplicial, twins, work;
} Presolver;

static bool spend(Presolver *state) {
    uint64_t work = state->work;
    state->work = 0;
    return budget_spend(state->budget, work);
}

bool presolve_create(Presolve *presolve, Pool *pool, const Graph *graph) {
    const Items *items = &graph->items;
    *presolve = (Presolve){.alive = bitset_create(pool, items->count),
                           .weight = pool_alloc(pool, items->count, sizeof(int64_t))};
    if (!presolve->alive || !presolve->weight)
        return false;
    for (uint32_t item = 0; item < items->count; item++) {
        presolve->weight[item] = items->weight[item];
        if (items->weight[item] > 0)
            bitset_add(presolve->alive, item);
    }
    return true;
}

static void mark_near(Presolver *state, Word *set, uint32_t item) {
    Run siblings = graph_siblings(state->graph, item);
    BitRow rivals = graph_rivals(state->graph, item);
    bitset_add_row(set, rivals);
    bitset_add_range(set, siblings.first, siblings.end);
    state->work += 10 + rivals.count + (siblings.end - siblings.first) / 32;
}

/* Many of one group can go in one step, which must not take the square of the group's size. */
static void drop(Presolver *state, uint32_t item) {
    uint32_t group = state->graph->items.group[item];
    BitRow rivals = graph_rivals(state->graph, item);
    bitset_remove(state->presolve->alive, item);
    bitset_remove(state->chosen, item);
    if (group == state->woken_group) {
        bitset_add_row(state->pending, rivals);
        state->work += 10 + rivals.count;
    } else {
        mark_near(state, state->pending, item);
    }
    state->woken_group = group;
}

/* These two are the test of all the reductions. Only items that are alive count. */
static bool rivals_are_near(Presolver *state, uint32_t item) {
    BitRow rivals = graph_rivals(state->graph, item);
    const Word *alive = state->presolve->alive;
    uint32_t i = 0;
    while (i < rivals.count &&
           !(rivals.bits[i] & alive[rivals.place[i]] & ~state->near[rivals.place[i]]))
        i++;
    state->work += 8 + i;
    return i == rivals.count;
}

static bool siblings_are_near(const Presolver *state, uint32_t item) {
    Run siblings = graph_siblings(state->graph, item);
    for (uint32_t word = siblings.first / 64; word * 64 < siblings.end; word++)
        if (range_mask(word, siblings.first, siblings.end) & state->presolve->alive[word] &
            ~state->near[word])
            return false;
    return true;
}

static uint32_t find_dominating_sibling(Presolver *state, uint32_t item) {
    const Presolve *presolve = state->presolve;
    Run siblings = graph_siblings(state->graph, item);
    for (uint32_t other = siblings.first;
         (other = bitset_first_in(presolve->alive, other, siblings.end)) != NONE; other++) {
        state->work += 3;
        if (other != item && presolve->weight[other] >= presolve->weight[item] &&
            rivals_are_near(state, other))
            return other;
    }
    return NONE;
}

/* A rival can dominate only if its whole group is near, so a group is tested once. */
static uint32_t find_dominating_rival(Presolver *state, uint32_t item) {
    const Presolve *presolve = state->presolve;
    uint32_t tested_end = 0;
    bool group_is_near = false;
    for (BitWalk walk = bit_walk(graph_rivals(state->graph, item), presolve->alive);
         bit_walk_next(&walk); state->work += 4) {
        if (walk.bit >= tested_end) {
            tested_end = graph_siblings(state->graph, walk.bit).end;
            group_is_near = siblings_are_near(state, walk.bit);
            state->work += 10;
        }
        if (!group_is_near)
            walk.left &= ~range_mask(walk.bit / 64, walk.bit, tested_end);
        else if (presolve->weight[walk.bit] >= presolve->weight[item] &&
                 rivals_are_near(state, walk.bit))
            return walk.bit;
    }
    return NONE;
}

static void clear_near(Presolver *state, uint32_t item) {
    Run siblings = graph_siblings(state->graph, item);
    bitset_remove_row(state->near, graph_rivals(state->graph, item));
    bitset_remove_range(state->near, siblings.first, siblings.end);
}

static uint32_t count_rivals(Presolver *state, uint32_t item) {
    BitRow rivals = graph_rivals(state->graph, item);
    uint32_t count = 0;
    for (uint32_t i = 0; i < rivals.count; i++)
        count += bit_count(rivals.bits[i] & state->presolve->alive[rivals.place[i]]);
    state->work += 4 * (uint64_t)rivals.count;
    return count;
}

/* A twin is among the rivals of any one rival. */
static uint32_t find_twin(Presolver *state, uint32_t item) {
    const Presolve *presolve = state->presolve;
    const Graph *graph = state->graph;
    BitWalk own = bit_walk(graph_rivals(graph, item), presolve->alive);
    if (!presolve_is_single(presolve, graph, item) || !bit_walk_next(&own))
        return NONE;
    uint32_t count = count_rivals(state, item), tries = 0;
    for (BitWalk walk = bit_walk(graph_rivals(graph, own.bit), presolve->alive);
         tries++ < MAX_TWIN_TRIES && bit_walk_next(&walk); state->work += 10)
        if (!bitset_has(state->near, walk.bit) && rivals_are_near(state, walk.bit) &&
            presolve_is_single(presolve, graph, walk.bit) && count_rivals(state, walk.bit) == count)
            return walk.bit;
    return NONE;
}

/* Drops an item for one that dominates it, or merges it into a twin. */
static bool remove_dominated_or_twin(Presolver *state, Pool *pool, uint32_t item) {
    mark_near(state, state->near, item);
    uint32_t better = state->finds_dominated ? find_dominating_sibling(state, item) : NONE;
    if (better == NONE && state->finds_dominated)
        better = find_dominating_rival(state, item);
    uint32_t heir = better == NONE && state->finds_twins ? find_twin(state, item) : better;
    clear_near(state, item);
    if (heir == NONE)
        return true;
    if (bitset_has(state->chosen, item))
        bitset_add(state->chosen, heir);
    drop(state, item);
    ++*(better != NONE ? &state->dominated : &state->twins);
    if (better != NONE)
        return true;
    state->presolve->weight[heir] += state->presolve->weight[item];
    bitset_add(state->pending, heir);
    return array_push(pool, &state->presolve->gone, item);
}

static bool is_simplicial(Presolver *state, uint32_t item) {
    bool simplicial = state->finds_simplicial;
    for (BitWalk walk = bit_walk(graph_rivals(state->graph, item), state->presolve->alive);
         simplicial && bit_walk_next(&walk);) {
        mark_near(state, state->near, walk.bit);
        simplicial = siblings_are_near(state, item) && rivals_are_near(state, item) && spend(state);
        clear_near(state, walk.bit);
    }
    return simplicial;
}

static void lighten(Presolver *state, uint32_t item, int64_t by) {
    state->presolve->weight[item] -= by;
    if (state->presolve->weight[item] <= 0)
        drop(state, item);
    state->work += 5;
}

static bool remove_simplicial(Presolver *state, Pool *pool, uint32_t item) {
    Presolve *presolve = state->presolve;
    int64_t weight = presolve->weight[item];
    Run siblings = graph_siblings(state->graph, item);
    presolve->offset += weight;
    state->simplicial++;
    drop(state, item);
    for (BitWalk walk = bit_walk(graph_rivals(state->graph, item), presolve->alive);
         bit_walk_next(&walk);)
        lighten(state, walk.bit, weight);
    for (uint32_t other = siblings.first;
         (other = bitset_first_in(presolve->alive, other, siblings.end)) != NONE; other++)
        lighten(state, other, weight);
    return array_push(pool, &presolve->gone, item);
}

static bool reduce_all(Presolver *state, Pool *pool) {
    size_t words = bitset_words(state->graph->items.count);
    const Word *alive = state->presolve->alive;
    memcpy(state->pending, alive, words * sizeof *alive);
    bitset_and(state->chosen, state->chosen, alive, words);
    for (uint32_t item = 0;; item++) {
        item = bitset_next(state->pending, words, item);
        if (item == NONE) {
            state->work += words;
            item = bitset_next(state->pending, words, 0);
        }
        state->work += 5;
        if (item == NONE || !spend(state))
            return context_ok(pool->context);
        state->woken_group = NONE;
        bitset_remove(state->pending, item);
        if (!bitset_has(alive, item))
            continue;
        if (is_simplicial(state, item) ? !remove_simplicial(state, pool, item)
                                       : !remove_dominated_or_twin(state, pool, item))
            return false;
    }
}

bool presolve_run(Presolve *presolve, Pool *pool, const Graph *graph, Word *chosen,
                  Budget *budget) {
    Pool scratch = {.context = pool->context};
    Presolver state = {presolve, graph, budget,
                       .pending = bitset_create(&scratch, graph->items.count),
                       .near = bitset_create(&scratch, graph->items.count)};
    state.chosen = chosen;
    state.finds_dominated = search_option(pool->context, OPTION_PRESOLVE_DOMINATION);
    state.finds_simplicial = search_option(pool->context, OPTION_PRESOLVE_SIMPLICIAL);
    state.finds_twins = search_option(pool->context, OPTION_PRESOLVE_TWINS);
    bool ok = state.pending && state.near && reduce_all(&state, pool);
    search_count(pool->context, COUNTER_DOMINATED_ITEMS, state.dominated);
    search_count(pool->context, COUNTER_SIMPLICIAL_ITEMS, state.simplicial);
    search_count(pool->context, COUNTER_TWIN_ITEMS, state.twins);
    pool_clear(&scratch);
    return ok;
}

static bool is_foldable(const Presolve *presolve, const Graph *graph, uint32_t item) {
    return presolve->weight[item] > 0 && presolve_is_single(presolve, graph, item) &&
           (!presolve->partner || presolve->partner[item] == NONE);
}

static bool find_ends(const Presolve *presolve, const Graph *graph, uint32_t middle,
                      uint32_t *ends) {
    uint32_t count = 0;
    for (BitWalk walk = bit_walk(graph_rivals(graph, middle), presolve->alive);
         bit_walk_next(&walk);) {
        if (count == 2 || !is_foldable(presolve, graph, walk.bit) ||
            presolve->weight[walk.bit] > presolve->weight[middle])
            return false;
        ends[count++] = walk.bit;
    }
    return count == 2 && !bit_row_has(graph_rivals(graph, ends[0]), ends[1]);
}

static void fold(Presolve *presolve, uint32_t middle, const uint32_t *ends, Word *chosen) {
    int64_t *weight = presolve->weight, added = weight[ends[0]] + weight[ends[1]] - weight[middle];
    presolve->offset += weight[middle];
    if (added <= 0 || !bitset_has(chosen, ends[1]))
        bitset_remove(chosen, ends[0]);
    bitset_remove(chosen, ends[1]);
    bitset_remove(chosen, middle);
    bitset_remove(presolve->alive, middle);
    weight[ends[0]] = added;
    weight[ends[1]] = 0;
    if (added > 0) {
        presolve->partner[ends[0]] = ends[1];
    } else {
        bitset_remove(presolve->alive, ends[0]);
        bitset_remove(presolve->alive, ends[1]);
    }
}

bool presolve_fold(Presolve *presolve, Pool *pool, const Graph *graph, Word *chosen,
                   uint32_t *count) {
    size_t words = bitset_words(graph->items.count);
    *count = 0;
    if (!search_option(pool->context, OPTION_PRESOLVE_FOLDING))
        return true;
    for (uint32_t item = 0, ends[2]; (item = bitset_next(presolve->alive, words, item)) != NONE;
         item++) {
        if (!context_work(pool->context, 30))
            return false;
        if (!is_foldable(presolve, graph, item) || !find_ends(presolve, graph, item, ends))
            continue;
        if (!presolve->partner)
            presolve->partner = pool_indices(pool, graph->items.count);
        if (!presolve->partner || !array_push(pool, &presolve->gone, item))
            return false;
        fold(presolve, item, ends, chosen);
        ++*count;
    }
    search_count(pool->context, COUNTER_FOLDS, *count);
    return true;
}

void presolve_unfold(const Presolve *presolve, const Graph *graph, Word *chosen) {
    for (uint32_t item = 0; presolve->partner && item < graph->items.count; item++)
        if (presolve->partner[item] != NONE && bitset_has(chosen, item))
            bitset_add(chosen, presolve->partner[item]);
    for (size_t i = presolve->gone.count; i-- > 0;) {
        uint32_t item = presolve->gone.at[i];
        Run siblings = graph_siblings(graph, item);
        if (bitset_first_in(chosen, siblings.first, siblings.end) == NONE &&
            !bit_row_meets(graph_rivals(graph, item), chosen))
            bitset_add(chosen, item);
    }
}
