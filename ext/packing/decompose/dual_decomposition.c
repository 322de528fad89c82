#include "packing/decompose/dual_decomposition.h"

#include "base/integers.h"
#include "base/reals.h"
#include "packing/heuristic/breakout.h"
#include "packing/heuristic/crossover.h"
#include "search/subtasks.h"

enum {
    RUNS = 2, /* of the search, for a block in a round */
    STEPS_IN_ROUND = 10,
    STEP_DIVISOR = 400,   /* a step is that part of the excess of its two blocks, after Polyak */
    SLIGHT_DIVISOR = 300, /* the part of an item's weight that is not worth a copy of it */
    AGREED_DIVISOR = 8,   /* the part of the gap below which the excess is left */
    BUDGET_DIVISOR = 7    /* the trees need the rest, since their roots are then weaker */
};

/* Items are numbered as in `share`. */
typedef struct {
    BlockWeights *share;
    Graph graph;
    uint32_t words;
    Word *own, *marked;
    uint32_t *in_owner;   /* by item: its number in the block of its group */
    uint32_t *own_rivals; /* by item: how many */
    Word *choices;        /* all that were found, after the incumbent's */
    uint32_t choice_count, crossed_count;
    const Word *best;
    int64_t excess; /* of that over the incumbent's */
} DualBlock;

typedef struct {
    WeightSplit *split;
    Incumbent *incumbent;
    Pool pool;
    DualBlock *blocks;
    uint64_t *claims;
    uint32_t *new_number; /* by item of the whole graph */
    Word *members;
    uint64_t work;
} DualDecomposition;

static Word *choice_of(const DualBlock *block, uint32_t number) {
    return block->choices + (size_t)number * block->words;
}

static uint32_t count_rivals_in(const DualBlock *block, uint32_t item, const Word *set) {
    BitRow rivals = graph_rivals(&block->graph, item);
    uint32_t count = 0;
    for (uint32_t i = 0; i < rivals.count; i++)
        count += bit_count(rivals.bits[i] & set[rivals.place[i]]);
    return count;
}

/* The graph is induced with the whole weights, so that its items stay in their order. */
static bool induce(DualDecomposition *state, DualBlock *block, List items, Budget *budget) {
    const Graph *graph = state->split->whole->graph;
    Subset subset = {items, state->members, graph->items.weight, state->new_number, NULL};
    for (uint32_t i = 0; i < items.count; i++)
        bitset_add(state->members, items.at[i]);
    bool ok = graph_induce(&block->graph, &state->pool, graph, &subset, budget);
    for (uint32_t i = 0; i < items.count; i++)
        bitset_remove(state->members, items.at[i]);
    block->graph.items.weight = block->share->weight;
    return ok;
}

static List items_of(const BlockWeights *share) {
    return (List){share->items.at, (uint32_t)share->items.count};
}

static bool block_create(DualDecomposition *state, uint32_t number, uint32_t rounds,
                         Budget *budget) {
    const WeightSplit *split = state->split;
    DualBlock *block = &state->blocks[number];
    Pool *pool = &state->pool;
    List items = items_of(&split->blocks[number]);
    uint32_t words = (uint32_t)bitset_words(items.count);
    *block = (DualBlock){
        .share = &split->blocks[number],
        .words = words,
        .own = bitset_create(pool, items.count),
        .marked = bitset_create(pool, items.count),
        .in_owner = pool_alloc(pool, items.count, sizeof(uint32_t)),
        .own_rivals = pool_alloc(pool, items.count, sizeof(uint32_t)),
        .choices = pool_zeroed(pool, 1 + (size_t)rounds * (RUNS + 1), words * sizeof(Word)),
        .choice_count = 1,
    };
    if (!context_ok(pool->context) || !induce(state, block, items, budget))
        return false;
    block->best = memcpy(block->choices, block->share->chosen, words * sizeof(Word));
    for (uint32_t i = 0; i < items.count; i++) {
        uint32_t owner = weight_split_owner(split, items.at[i]);
        block->in_owner[i] = list_search(items_of(&split->blocks[owner]), items.at[i]);
        if (owner == number)
            bitset_add(block->own, i);
    }
    for (uint32_t i = 0; i < items.count; i++)
        block->own_rivals[i] = count_rivals_in(block, i, block->own);
    state->claims[number] = bitset_count_common(block->own, block->own, words);
    return budget_spend(budget, 40 * (uint64_t)items.count + block->graph.rivals.bits.count);
}

static void keep_choice(DualBlock *block, List original, const Word *chosen) {
    Word *choice = choice_of(block, block->choice_count++);
    for (uint32_t i = 0; i < original.count; i++)
        if (bitset_has(chosen, i))
            bitset_add(choice, original.at[i]);
}

/* Each run starts from nothing, since a choice that loses now may win after some steps. */
static bool find_choices(DualBlock *block, Pool *pool, Solver *solver) {
    const Items *items = &block->graph.items;
    List original = {pool_alloc(pool, items->count, sizeof(uint32_t)), 0};
    Word *alive = bitset_create(pool, items->count);
    uint32_t *new_number = pool_alloc(pool, items->count, sizeof *new_number);
    if (!context_ok(pool->context))
        return false;
    for (uint32_t item = 0; item < items->count; item++)
        if (items->weight[item])
            bitset_add(alive, original.at[original.count++] = item);
    Subset subset = {original, alive, items->weight, new_number, NULL};
    Graph graph;
    Incumbent crossed, found;
    if (!original.count || !graph_induce(&graph, pool, &block->graph, &subset, &solver->budget) ||
        graph.items.group_count > MOST_SCORED_GROUPS ||
        !incumbent_restrict(&crossed, pool, &graph.items, original.at, block->best))
        return context_ok(pool->context);
    for (uint32_t left = RUNS; left; left--) {
        Solver run = solver_lend(solver, solver->budget.left / left);
        bool ok = incumbent_create(&found, pool, &graph.items) &&
                  breakout_run(&run, &graph, &found) &&
                  crossover(&graph, &crossed, found.chosen, &run.budget);
        budget_return(&solver->budget, &run.budget);
        if (!ok)
            return false;
        keep_choice(block, original, found.chosen);
    }
    keep_choice(block, original, crossed.chosen);
    return true;
}

static bool search_block(void *argument, uint32_t index, Solver *solver) {
    Pool pool = {.context = solver->budget.context};
    bool ok = find_choices(&((DualDecomposition *)argument)->blocks[index], &pool, solver);
    pool_clear(&pool);
    return ok;
}

/* Returns the excess of all blocks. */
static double pick_best_choices(DualDecomposition *state) {
    double excess = 0;
    for (uint32_t number = 0; number < state->split->partition.count; number++) {
        DualBlock *block = &state->blocks[number];
        int64_t of_incumbent = items_weigh(&block->graph.items, block->choices);
        block->excess = 0;
        for (uint32_t i = 0; i < block->choice_count; i++) {
            int64_t gain = items_weigh(&block->graph.items, choice_of(block, i)) - of_incumbent;
            block->best = gain >= block->excess ? choice_of(block, i) : block->best;
            block->excess = greatest(block->excess, gain);
        }
        excess += (double)block->excess;
        state->work += 4 * (uint64_t)block->choice_count * block->graph.items.group_count;
    }
    return excess;
}

/* From the block of the item's group to `block`, or back if it is below 0. */
static void move_weight(DualBlock *block, DualBlock *owner, uint32_t item, int64_t amount) {
    int64_t *to = &block->share->weight[item], *from = &owner->share->weight[block->in_owner[item]];
    amount = least(greatest(amount, -*to), *from);
    *to += amount;
    *from -= amount;
}

/* Siblings are alike by the cosine of their sets of rivals among the block's own items. */
static uint64_t move_with_siblings(DualBlock *block, DualBlock *owner, uint32_t item, double step) {
    BitRow rivals = graph_rivals(&block->graph, item);
    Run siblings = graph_siblings(&block->graph, item);
    for (uint32_t i = 0; i < rivals.count; i++)
        block->marked[rivals.place[i]] = rivals.bits[i] & block->own[rivals.place[i]];
    for (uint32_t other = siblings.first; other < siblings.end; other++) {
        double sizes = (double)block->own_rivals[item] * block->own_rivals[other];
        double alike =
            count_rivals_in(block, other, block->marked) / square_root(greater(sizes, 1));
        move_weight(block, owner, other, (int64_t)(step * alike * square_root(alike)));
    }
    bitset_remove_row(block->marked, rivals);
    return (siblings.end - siblings.first) * (30 + 2 * (uint64_t)rivals.count);
}

static bool fits_own_choice(const DualBlock *block, uint32_t item) {
    for (BitWalk walk = bit_walk(graph_rivals(&block->graph, item), block->best);
         bit_walk_next(&walk);)
        if (bitset_has(block->own, walk.bit))
            return false;
    return true;
}

static DualBlock *owner_of(const DualDecomposition *state, const DualBlock *block, uint32_t item) {
    return &state->blocks[weight_split_owner(state->split, block->share->items.at[item])];
}

/* The two blocks agree on a group also if the one could take the owner's item at no loss. */
static void step_on_group(DualDecomposition *state, DualBlock *block, Run group) {
    DualBlock *owner = owner_of(state, block, group.first);
    const int64_t *weight = block->share->weight;
    uint32_t taken = NONE, wanted = NONE;
    for (uint32_t item = group.first; owner != block && item < group.end; item++) {
        taken = weight[item] && bitset_has(block->best, item) ? item : taken;
        wanted = bitset_has(owner->best, block->in_owner[item]) ? item : wanted;
        state->work += 4;
    }
    if (taken == wanted || (wanted != NONE && fits_own_choice(block, wanted) &&
                            (taken == NONE || weight[wanted] >= weight[taken])))
        return;
    double step = ((double)block->excess + (double)owner->excess) / STEP_DIVISOR;
    if (wanted != NONE)
        state->work += move_with_siblings(block, owner, wanted, step);
    if (taken != NONE)
        state->work += move_with_siblings(block, owner, taken, -step);
}

static bool take_step(DualDecomposition *state, Budget *budget) {
    state->split->has_moved = true;
    for (uint32_t number = 0; number < state->split->partition.count; number++, state->work = 0) {
        DualBlock *block = &state->blocks[number];
        for (uint32_t group = 0; group < block->graph.items.group_count; group++)
            step_on_group(state, block, graph_group(&block->graph, group));
        if (!budget_spend(budget, state->work + 10 * (uint64_t)block->graph.items.group_count))
            return false;
    }
    pick_best_choices(state);
    return true;
}

/* The more the blocks agree, the likelier is a block's choice to fit the rest of the incumbent. */
static bool cross_new_choices(DualDecomposition *state, DualBlock *block, Budget *budget) {
    const Graph *graph = state->split->whole->graph;
    for (; block->crossed_count < block->choice_count; block->crossed_count++) {
        const Word *choice = choice_of(block, block->crossed_count);
        for (uint32_t i = 0; (i = bitset_next(choice, block->words, i)) != NONE; i++)
            bitset_add(state->members, block->share->items.at[i]);
        if (!crossover(graph, state->incumbent, state->members, budget))
            return false;
        memset(state->members, 0, bitset_words(graph->items.count) * sizeof(Word));
    }
    return true;
}

/* An item with a slight weight would only slow the block's tree down. */
static void return_slight_weights(DualDecomposition *state, DualBlock *block) {
    for (uint32_t item = 0; item < block->graph.items.count; item++) {
        DualBlock *owner = owner_of(state, block, item);
        int64_t weight = block->share->weight[item];
        if (weight < owner->share->weight[block->in_owner[item]] / SLIGHT_DIVISOR)
            move_weight(block, owner, item, -weight);
    }
}

/* It stops early where it has used half of the budget, since a split that is cut short is lost. */
static bool run_rounds(DualDecomposition *state, uint32_t rounds, uint64_t ticks, double gap,
                       Solver *solver) {
    uint32_t count = state->split->partition.count;
    uint64_t reserve = solver->budget.left / 2;
    for (uint32_t round = 0; round < rounds && solver->budget.left >= reserve; round++) {
        Solver turn = solver_lend(solver, ticks);
        bool ok = subtasks_run(&turn, count, state->claims, search_block, state);
        budget_return(&solver->budget, &turn.budget);
        for (uint32_t i = 0; ok && i < count; i++)
            ok = cross_new_choices(state, &state->blocks[i], &solver->budget);
        if (!ok || !solver->budget.left)
            return false;
        if (pick_best_choices(state) <= gap / AGREED_DIVISOR)
            break;
        search_count(solver->budget.context, COUNTER_DUAL_ROUNDS, 1);
        for (int i = 0; i < STEPS_IN_ROUND; i++)
            if (!take_step(state, &solver->budget))
                return false;
    }
    for (DualBlock *block = state->blocks; block < state->blocks + count; block++) {
        if (state->split->has_moved)
            return_slight_weights(state, block);
        memcpy(block->share->chosen, block->best, block->words * sizeof(Word));
    }
    return true;
}

bool dual_decomposition_pays(const Items *items, const Solver *solver, int64_t ticks) {
    int64_t each = (int64_t)solver_option(solver, OPTION_DUAL_ROUNDS) *
                   solver_option(solver, OPTION_DUAL_ITEM_TICKS);
    return solver_option(solver, OPTION_DUAL_DECOMPOSITION) && breakout_suits(items) &&
           each * items->count <= ticks / BUDGET_DIVISOR;
}

bool dual_decomposition_run(WeightSplit *split, Incumbent *incumbent, Solver *solver) {
    const Items *items = &split->whole->graph->items;
    uint32_t count = split->partition.count, rounds = solver_option(solver, OPTION_DUAL_ROUNDS);
    uint64_t ticks = (uint64_t)items->count * solver_option(solver, OPTION_DUAL_ITEM_TICKS);
    DualDecomposition state = {split, incumbent, .pool.context = solver->budget.context};
    state.blocks = pool_alloc(&state.pool, count, sizeof *state.blocks);
    state.claims = pool_alloc(&state.pool, count, sizeof *state.claims);
    state.new_number = pool_alloc(&state.pool, items->count, sizeof *state.new_number);
    state.members = bitset_create(&state.pool, items->count);
    bool ok = context_ok(state.pool.context);
    for (uint32_t number = 0; ok && number < count; number++)
        ok = block_create(&state, number, rounds, &solver->budget);
    double gap = (double)(incumbent->bound - incumbent->value) * (1 << split->shift);
    ok = ok && run_rounds(&state, rounds, ticks, gap, solver);
    pool_clear(&state.pool);
    return ok;
}
