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
    const Tariff *tariff;
    Pool pool;
    Outlook outlook;
    Layer from, to;
    ARRAY(TrailStep) steps;
    Word *carried; /* what the state being extended blocks, in the words of the next layer */
    Word *blocked; /* the same for its own group, by item */
    int64_t target, given_up;
} FrontierDp;

/* Whether a state with this bound is worth having; if only the width forbids it, that is noted. */
static bool admits(FrontierDp *program, int64_t bound) {
    if (bound >= program->to.threshold)
        return true;
    if (bound >= program->target)
        program->given_up = greatest(program->given_up, bound);
    return false;
}

static void block_rivals(FrontierDp *program, Word *set, uint32_t item) {
    Outlook *outlook = &program->outlook;
    BitRow rivals = graph_rivals(program->graph, item);
    /* The words without a slot are those of decided items, which come first. */
    for (uint32_t i = rivals.count; i-- > 0 && outlook->slot_of[rivals.place[i]] != NONE;)
        set[outlook->slot_of[rivals.place[i]]] |=
            rivals.bits[i] & outlook->blockable[rivals.place[i]];
}

static bool extend(FrontierDp *program, const State *parent, uint32_t item) {
    Layer *layer = &program->to;
    Outlook *outlook = &program->outlook;
    Word *set = layer_draft(layer);
    if (!set)
        return false;
    State state = {.value = parent->value, .trail = parent->trail, .item = item};
    memcpy(set, program->carried, layer->words * sizeof *set);
    if (item != NONE) {
        block_rivals(program, set, item);
        state.value += program->graph->items.weight[item] << program->tariff->shift;
    }
    outlook->work += 50 + 4 * layer->words;
    State *twin = layer_find(layer, &state);
    if (twin) {
        state.bound = twin->bound - twin->value + state.value;
        *twin = state.value > twin->value ? state : *twin;
        return true;
    }
    state.bound = state.value + outlook->rest;
    state.bound -= outlook_loss(outlook, set, state.bound - layer->threshold);
    if (!admits(program, state.bound))
        return true;
    outlook->work += 100 + 2 * layer->words;
    return layer_add(layer, &state);
}

static void unpack(FrontierDp *program, const Word *set, Run group) {
    const Outlook *outlook = &program->outlook;
    memset(program->carried, 0, program->to.words * sizeof(Word));
    bitset_remove_range(program->blocked, group.first, group.end);
    for (size_t i = 0; i < outlook->earlier_words.count; i++) {
        uint32_t word = outlook->earlier_words.at[i];
        program->blocked[word] = set[i];
        if (outlook->slot_of[word] != NONE)
            program->carried[outlook->slot_of[word]] = set[i] & outlook->blockable[word];
    }
}

/* Tries the items of the group by rising loss, and none. The parent's bound has counted the loss of
 * the best of these already. */
static bool expand(FrontierDp *program, uint32_t index, uint32_t group) {
    const State *parent = &program->from.states.at[index];
    Run all = graph_group(program->graph, group);
    int64_t none_loss = program->tariff->best[group], counted = none_loss;
    unpack(program, layer_set(&program->from, index), all);
    program->outlook.work += 20 + 2 * program->from.words;
    for (uint32_t i = all.first; i < all.end; i++, program->outlook.work += 3) {
        Keyed ranked = program->outlook.ranking[i];
        if (bitset_has(program->blocked, ranked.index))
            continue;
        counted = least(counted, ranked.key);
        if (!admits(program, parent->bound + counted - ranked.key))
            break;
        if (!extend(program, parent, ranked.index))
            return false;
    }
    return !admits(program, parent->bound + counted - none_loss) || extend(program, parent, NONE);
}

/* Makes the new layer the one to extend. */
static bool turn(FrontierDp *program) {
    Layer done = program->to;
    program->to = program->from;
    program->from = done;
    program->given_up = greatest(program->given_up, done.given_up);
    for (size_t i = 0; i < done.states.count; i++) {
        State *state = &done.states.at[i];
        if (state->item == NONE)
            continue;
        if (!array_push(&program->pool, &program->steps, (TrailStep){state->item, state->trail}))
            return false;
        state->trail = (uint32_t)program->steps.count - 1;
    }
    return true;
}

/* False also if the budget ends; `from` then still has every state that was open. */
static bool decide_group(FrontierDp *program, uint32_t group, uint32_t width, Budget *budget) {
    Outlook *outlook = &program->outlook;
    if (!outlook_advance(outlook))
        return false;
    uint32_t groups_left = program->graph->items.group_count - group;
    int64_t room = least(MAX_LAYER_WORDS / (int64_t)(outlook->words.count + 4),
                         (MAX_STEPS - (int64_t)program->steps.count) / least(groups_left, 64));
    if (!layer_begin(&program->to, outlook->words.count, (uint32_t)greatest(least(width, room), 1),
                     program->target))
        return false;
    for (uint32_t i = 0; i < program->from.states.count; i++) {
        if (!admits(program, program->from.states.at[i].bound))
            break;
        if (!expand(program, i, group) || !budget_spend(budget, outlook->work))
            return false;
        outlook->work = 0;
    }
    return layer_trim(&program->to) && turn(program);
}

static bool begin(FrontierDp *program) {
    Pool *pool = &program->pool;
    uint32_t count = program->graph->items.count;
    program->from.pool = program->to.pool = pool;
    program->carried = bitset_create(pool, count);
    program->blocked = bitset_create(pool, count);
    return program->carried && program->blocked &&
           outlook_create(&program->outlook, pool, program->graph, program->tariff) &&
           layer_begin(&program->from, 0, 1, INT64_MIN) && layer_draft(&program->from) &&
           layer_add(&program->from, &(State){.bound = program->tariff->total, .trail = NONE});
}

static void offer(FrontierDp *program, const State *last, Incumbent *incumbent) {
    const Items *items = &program->graph->items;
    memset(program->blocked, 0, bitset_words(items->count) * sizeof(Word));
    for (uint32_t step = last->trail; step != NONE; step = program->steps.at[step].before)
        bitset_add(program->blocked, program->steps.at[step].item);
    incumbent_offer(incumbent, items, program->blocked, last->value >> program->tariff->shift);
}

static void search(FrontierDp *program, uint32_t width, Incumbent *incumbent, Budget *budget) {
    const Layer *open = &program->from;
    uint32_t group = 0, group_count = program->graph->items.group_count;
    while (group < group_count && open->states.count && decide_group(program, group, width, budget))
        group++;
    if (!context_ok(budget->context))
        return;
    if (open->states.count && group == group_count)
        offer(program, &open->states.at[0], incumbent);
    int64_t bound = greatest(program->given_up, open->states.count ? open->states.at[0].bound : 0);
    incumbent_tighten(incumbent, bound >> program->tariff->shift);
}

bool dynamic_run(const Graph *graph, const Tariff *tariff, uint32_t width, Incumbent *incumbent,
                 Budget *budget) {
    FrontierDp program = {
        graph, tariff, {.context = budget->context}, .target = tariff_target(tariff, incumbent)};
    if (begin(&program))
        search(&program, width, incumbent, budget);
    pool_clear(&program.pool);
    return context_ok(budget->context);
}
