#include "packing/exact/frontier_dp.h"

#include "base/assert.h"
#include "base/integers.h"
#include "base/random.h"
#include "base/reals.h"
#include "base/sort.h"
#include "packing/exact/frontier_bound.h"
#include "search/progress.h"

/* The states of the dynamic program at one border: for each set of blocked items, the best way
 * there. A layer keeps the most promising states only, and remembers what it has given up. */
typedef struct {
    int64_t bound; /* on any choice that goes through it */
    int64_t value; /* of the items taken so far */
    uint32_t hash;
    uint32_t trail; /* of the items taken before the last group */
    uint32_t item;  /* taken from the last group, or NONE */
} State;

/* Starts zeroed but for the first two. */
typedef struct {
    Pool *pool;
    Budget *budget;
    size_t words; /* in a set */
    uint32_t width;
    ARRAY(State) states;
    ARRAY(Word) sets;
    Indices table;     /* open addressing, by hash */
    int64_t threshold; /* the least bound that a state must have to enter */
    int64_t given_up;  /* the highest bound of a state that was dropped for lack of width */
} FrontierLayer;

static inline Word *layer_set(const FrontierLayer *layer, size_t state) {
    return layer->sets.at + state * layer->words;
}

enum {
    FIRST_TABLE_SIZE = 16,
    LEAST_DOMINATORS = 16, /* states that are tried against each; more as that succeeds */
    MOST_DOMINATORS = 1024,
    QUICK_WORDS = 4 /* of two sets, that are compared without a branch */
};

static void enter(FrontierLayer *layer, uint32_t state) {
    size_t mask = layer->table.count - 1, i = layer->states.at[state].hash & mask;
    while (layer->table.at[i] != NONE)
        i = (i + 1) & mask;
    layer->table.at[i] = state;
}

static bool rehash(FrontierLayer *layer, size_t size) {
    if (!array_reserve(layer->pool, &layer->table, size))
        return false;
    layer->table.count = size;
    memset(layer->table.at, 0xff, size * sizeof *layer->table.at);
    for (uint32_t state = 0; state < layer->states.count; state++)
        enter(layer, state);
    return true;
}

static bool layer_begin(FrontierLayer *layer, size_t words, uint32_t width, int64_t threshold) {
    layer->words = words;
    layer->width = width;
    layer->threshold = threshold;
    layer->given_up = INT64_MIN;
    layer->states.count = 0;
    return rehash(layer, FIRST_TABLE_SIZE);
}

/* Room to write the set of the next state. NULL on failure. */
/* One word more than the sets need, so that a mask without bits has something to read. */
static Word *layer_draft(FrontierLayer *layer) {
    size_t count = layer->states.count;
    if (!array_reserve(layer->pool, &layer->sets, (count + 1) * layer->words + 1))
        return NULL;
    layer_set(layer, count + 1)[0] = 0;
    return layer_set(layer, count);
}

/* The state with the same set as the draft, or NULL. Sets the hash of `drafted`. */
static State *layer_find(const FrontierLayer *layer, State *drafted) {
    const Word *set = layer_set(layer, layer->states.count);
    uint64_t hash = 0;
    for (size_t i = 0; i < layer->words; i++)
        hash = ((hash << 23 | hash >> 41) ^ set[i]) * 0x9e3779b97f4a7c15U;
    drafted->hash = (uint32_t)scramble(hash);
    size_t mask = layer->table.count - 1;
    for (size_t i = drafted->hash & mask; layer->table.at[i] != NONE; i = (i + 1) & mask) {
        State *state = &layer->states.at[layer->table.at[i]];
        if (state->hash == drafted->hash &&
            memcmp(layer_set(layer, layer->table.at[i]), set, layer->words * sizeof *set) == 0)
            return state;
    }
    return NULL;
}

/* Whether one of some states is worth as much as another, and blocks nothing more. */
static bool is_dominated(const FrontierLayer *layer, uint32_t other, const State *states,
                         const Word *sets, size_t count) {
    const Word *set = layer_set(layer, other);
    int64_t value = layer->states.at[other].value;
    size_t words = layer->words, i = 0;
    for (; i < count; i++, sets += words) {
        Word more = states[i].value < value;
        for (size_t word = 0; word < words && (word < QUICK_WORDS || !more); word++)
            more |= sets[word] & ~set[word];
        if (!more)
            break;
    }
    budget_spend(layer->budget, i * (1 + (size_t)least((int64_t)words, QUICK_WORDS)));
    return i < count;
}

/* A state that dominates another has at least its bound, and so comes before it. */
static bool trim(FrontierLayer *layer, Pool *scratch) {
    size_t count = layer->states.count, room = (size_t)least((int64_t)count, layer->width);
    size_t words = layer->words, kept = 0, next = 0;
    Keyed *order = pool_alloc(scratch, count, sizeof *order);
    State *states = pool_alloc(scratch, room, sizeof *states);
    Word *sets = pool_alloc(scratch, room * words, sizeof *sets);
    for (uint32_t i = 0; order && i < count; i++)
        order[i] = (Keyed){-layer->states.at[i].bound, i};
    if (!order || !states || !sets || !sort_by_key(scratch->context, order, count, sizeof *order))
        return false;
    for (size_t dominated = 0; next < count && kept < room; next++) {
        size_t tried = (size_t)least(least((int64_t)kept, MOST_DOMINATORS),
                                     LEAST_DOMINATORS + (int64_t)dominated);
        if (layer->budget->left && is_dominated(layer, order[next].index, states, sets, tried)) {
            dominated++;
            continue;
        }
        states[kept] = layer->states.at[order[next].index];
        memcpy(sets + kept++ * words, layer_set(layer, order[next].index), words * sizeof *sets);
    }
    if (next < count) {
        layer->given_up = greatest(layer->given_up, -order[next].key);
        layer->threshold = states[kept - 1].bound + 1;
    }
    memcpy(layer->states.at, states, kept * sizeof *states);
    memcpy(layer->sets.at, sets, kept * words * sizeof *sets);
    layer->states.count = kept;
    return true;
}

/* Keeps the `width` undominated states with the highest bounds, and puts them in that order. */
static bool layer_trim(FrontierLayer *layer) {
    Pool scratch = {.context = layer->pool->context};
    bool ok = layer->states.count < 2 || trim(layer, &scratch);
    pool_clear(&scratch);
    return ok;
}

static bool layer_add(FrontierLayer *layer, const State *drafted) {
    if (!array_push(layer->pool, &layer->states, *drafted))
        return false;
    enter(layer, (uint32_t)layer->states.count - 1);
    size_t size = layer->table.count;
    if (layer->states.count >= 2 * (size_t)layer->width)
        return layer_trim(layer) && rehash(layer, 2 * layer->states.count < size ? size : 2 * size);
    return 2 * layer->states.count < size || rehash(layer, 4 * size);
}

/* The width gives way to these: the words of one layer's sets, and the steps of all trails. */
enum { MAX_LAYER_WORDS = 1 << 22, MAX_STEPS = 1 << 24 };

/* The items that a state has taken are a list through these, from the last back. */
typedef struct {
    uint32_t item, before;
} TrailStep;

typedef struct {
    const Graph *graph;
    const DualBound *dual;
    Pool pool;
    FrontierBound frontier;
    FrontierLayer from, to;
    ARRAY(TrailStep) steps;
    Word *carried; /* what the state being extended blocks, in the words of the next layer */
    Word *blocked; /* the same for its own group, by item */
    int64_t target, given_up;
    uint32_t whole_layers; /* for which the width was enough */
    uint64_t blockable;    /* items, over all borders */
} FrontierDp;

/* Whether a state with this bound is worth having; if only the width forbids it, that is noted. */
static bool admits(FrontierDp *dp, int64_t bound) {
    if (bound >= dp->to.threshold)
        return true;
    if (bound >= dp->target)
        dp->given_up = greatest(dp->given_up, bound);
    return false;
}

static void block_rivals(FrontierDp *dp, Word *set, uint32_t item) {
    FrontierBound *frontier = &dp->frontier;
    BitRow rivals = graph_rivals(dp->graph, item);
    /* The words without a slot are those of decided items, which come first. */
    for (uint32_t i = rivals.count; i-- > 0 && frontier->slot_of[rivals.place[i]] != NONE;)
        set[frontier->slot_of[rivals.place[i]]] |=
            rivals.bits[i] & frontier->blockable[rivals.place[i]];
}

static bool extend(FrontierDp *dp, const State *parent, uint32_t item) {
    FrontierLayer *layer = &dp->to;
    FrontierBound *frontier = &dp->frontier;
    Word *set = layer_draft(layer);
    if (!set)
        return false;
    State state = {.value = parent->value, .trail = parent->trail, .item = item};
    memcpy(set, dp->carried, layer->words * sizeof *set);
    if (item != NONE) {
        block_rivals(dp, set, item);
        state.value += dp->graph->items.weight[item] << dp->dual->shift;
    }
    frontier->work += 50 + 4 * layer->words;
    State *twin = layer_find(layer, &state);
    if (twin) {
        state.bound = twin->bound - twin->value + state.value;
        *twin = state.value > twin->value ? state : *twin;
        return true;
    }
    state.bound = state.value + frontier->rest;
    state.bound -= frontier_bound_loss(frontier, set, state.bound - layer->threshold);
    if (!admits(dp, state.bound))
        return true;
    frontier->work += 100 + 2 * layer->words;
    return layer_add(layer, &state);
}

static void unpack(FrontierDp *dp, const Word *set, Run group) {
    const FrontierBound *frontier = &dp->frontier;
    memset(dp->carried, 0, dp->to.words * sizeof(Word));
    bitset_remove_range(dp->blocked, group.first, group.end);
    for (size_t i = 0; i < frontier->earlier_words.count; i++) {
        uint32_t word = frontier->earlier_words.at[i];
        dp->blocked[word] = set[i];
        if (frontier->slot_of[word] != NONE)
            dp->carried[frontier->slot_of[word]] = set[i] & frontier->blockable[word];
    }
}

/* Tries the items of the group by rising loss, and none. The parent's bound has counted the loss of
 * the best of these already. */
static bool expand(FrontierDp *dp, uint32_t index, uint32_t group) {
    const State *parent = &dp->from.states.at[index];
    Run all = graph_group(dp->graph, group);
    int64_t none_loss = dp->dual->best[group], counted = none_loss;
    unpack(dp, layer_set(&dp->from, index), all);
    dp->frontier.work += 20 + 2 * dp->from.words;
    for (uint32_t i = all.first; i < all.end; i++, dp->frontier.work += 3) {
        Keyed ranked = dp->frontier.ranking[i];
        if (bitset_has(dp->blocked, ranked.index))
            continue;
        counted = least(counted, ranked.key);
        if (!admits(dp, parent->bound + counted - ranked.key))
            break;
        if (!extend(dp, parent, ranked.index))
            return false;
    }
    return !admits(dp, parent->bound + counted - none_loss) || extend(dp, parent, NONE);
}

/* Makes the new layer the one to extend. */
static bool turn(FrontierDp *dp) {
    FrontierLayer done = dp->to;
    dp->to = dp->from;
    dp->from = done;
    dp->given_up = greatest(dp->given_up, done.given_up);
    dp->whole_layers += done.threshold == dp->target;
    for (size_t i = 0; i < dp->frontier.words.count; i++)
        dp->blockable += bit_count(dp->frontier.blockable[dp->frontier.words.at[i]]);
    for (size_t i = 0; i < done.states.count; i++) {
        State *state = &done.states.at[i];
        if (state->item == NONE)
            continue;
        if (!array_push(&dp->pool, &dp->steps, (TrailStep){state->item, state->trail}))
            return false;
        state->trail = (uint32_t)dp->steps.count - 1;
    }
    return true;
}

/* False also if the budget ends; `from` then still has every state that was open. */
static bool decide_group(FrontierDp *dp, uint32_t group, uint32_t width, Budget *budget) {
    FrontierBound *frontier = &dp->frontier;
    if (!frontier_bound_advance(frontier))
        return false;
    uint32_t groups_left = dp->graph->items.group_count - group;
    int64_t room = least(MAX_LAYER_WORDS / (int64_t)(frontier->words.count + 4),
                         (MAX_STEPS - (int64_t)dp->steps.count) / least(groups_left, 64));
    if (!layer_begin(&dp->to, frontier->words.count, (uint32_t)greatest(least(width, room), 1),
                     dp->target))
        return false;
    for (uint32_t i = 0; i < dp->from.states.count; i++) {
        if (!admits(dp, dp->from.states.at[i].bound))
            break;
        if (!expand(dp, i, group) || !budget_spend(budget, frontier->work))
            return false;
        frontier->work = 0;
    }
    return layer_trim(&dp->to) && turn(dp);
}

static bool begin(FrontierDp *dp, Budget *budget) {
    Pool *pool = &dp->pool;
    uint32_t count = dp->graph->items.count;
    dp->from.pool = dp->to.pool = pool;
    dp->from.budget = dp->to.budget = budget;
    dp->carried = bitset_create(pool, count);
    dp->blocked = bitset_create(pool, count);
    return dp->carried && dp->blocked &&
           frontier_bound_create(&dp->frontier, pool, dp->graph, dp->dual) &&
           layer_begin(&dp->from, 0, 1, INT64_MIN) && layer_draft(&dp->from) &&
           layer_add(&dp->from, &(State){.bound = dp->dual->total, .trail = NONE});
}

static void offer(FrontierDp *dp, const State *last, Incumbent *incumbent) {
    const Items *items = &dp->graph->items;
    memset(dp->blocked, 0, bitset_words(items->count) * sizeof(Word));
    for (uint32_t step = last->trail; step != NONE; step = dp->steps.at[step].before)
        bitset_add(dp->blocked, dp->steps.at[step].item);
    incumbent_offer(incumbent, items, dp->blocked, last->value >> dp->dual->shift);
}

static void search(FrontierDp *dp, uint32_t width, Incumbent *incumbent, Budget *budget) {
    const FrontierLayer *open = &dp->from;
    ASSERT(!dp->dual->has_cycles);
    uint32_t group = 0, group_count = dp->graph->items.group_count;
    while (group < group_count && open->states.count && decide_group(dp, group, width, budget))
        group++;
    search_count(budget->context, COUNTER_DP_LAYERS, group);
    if (!context_ok(budget->context))
        return;
    if (open->states.count && group == group_count)
        offer(dp, &open->states.at[0], incumbent);
    int64_t bound = greatest(dp->given_up, open->states.count ? open->states.at[0].bound : 0);
    incumbent_tighten(incumbent, bound >> dp->dual->shift);
}

FrontierReport frontier_dp_run(const Graph *graph, const DualBound *dual, uint32_t width,
                               Incumbent *incumbent, Budget *budget) {
    FrontierDp dp = {
        graph, dual, {.context = budget->context}, .target = dual_bound_target(dual, incumbent)};
    if (begin(&dp, budget))
        search(&dp, width, incumbent, budget);
    pool_clear(&dp.pool);
    double borders = greater(dp.frontier.group, 1);
    return (FrontierReport){dp.whole_layers / borders, (double)dp.blockable / borders};
}
