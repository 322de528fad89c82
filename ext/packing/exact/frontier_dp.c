#include "packing/exact/frontier_dp.h"

#include "base/integers.h"
#include "packing/exact/frontier_bound.h"
#include "packing/exact/frontier_layer.h"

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
    Word *set = frontier_layer_draft(layer);
    if (!set)
        return false;
    State state = {.value = parent->value, .trail = parent->trail, .item = item};
    memcpy(set, dp->carried, layer->words * sizeof *set);
    if (item != NONE) {
        block_rivals(dp, set, item);
        state.value += dp->graph->items.weight[item] << dp->dual->shift;
    }
    frontier->work += 50 + 4 * layer->words;
    State *twin = frontier_layer_find(layer, &state);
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
    return frontier_layer_add(layer, &state);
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
    unpack(dp, frontier_layer_set(&dp->from, index), all);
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
    if (!frontier_layer_begin(&dp->to, frontier->words.count,
                              (uint32_t)greatest(least(width, room), 1), dp->target))
        return false;
    for (uint32_t i = 0; i < dp->from.states.count; i++) {
        if (!admits(dp, dp->from.states.at[i].bound))
            break;
        if (!expand(dp, i, group) || !budget_spend(budget, frontier->work))
            return false;
        frontier->work = 0;
    }
    return frontier_layer_trim(&dp->to) && turn(dp);
}

static bool begin(FrontierDp *dp) {
    Pool *pool = &dp->pool;
    uint32_t count = dp->graph->items.count;
    dp->from.pool = dp->to.pool = pool;
    dp->carried = bitset_create(pool, count);
    dp->blocked = bitset_create(pool, count);
    return dp->carried && dp->blocked &&
           frontier_bound_create(&dp->frontier, pool, dp->graph, dp->dual) &&
           frontier_layer_begin(&dp->from, 0, 1, INT64_MIN) && frontier_layer_draft(&dp->from) &&
           frontier_layer_add(&dp->from, &(State){.bound = dp->dual->total, .trail = NONE});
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
    uint32_t group = 0, group_count = dp->graph->items.group_count;
    while (group < group_count && open->states.count && decide_group(dp, group, width, budget))
        group++;
    if (!context_ok(budget->context))
        return;
    if (open->states.count && group == group_count)
        offer(dp, &open->states.at[0], incumbent);
    int64_t bound = greatest(dp->given_up, open->states.count ? open->states.at[0].bound : 0);
    incumbent_tighten(incumbent, bound >> dp->dual->shift);
}

bool frontier_dp_run(const Graph *graph, const DualBound *dual, uint32_t width,
                     Incumbent *incumbent, Budget *budget) {
    FrontierDp dp = {
        graph, dual, {.context = budget->context}, .target = dual_bound_target(dual, incumbent)};
    if (begin(&dp))
        search(&dp, width, incumbent, budget);
    pool_clear(&dp.pool);
    return context_ok(budget->context);
}
