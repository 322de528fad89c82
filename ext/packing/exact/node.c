#include "packing/exact/node.h"

#include "base/assert.h"
#include "base/integers.h"
#include "base/reals.h"
#include "base/sort.h"
#include "packing/lp/domain.h"

/* Exactly, since many warm starts wait in memory. */
static bool make_room(WarmStart *start, Pool *pool, const Relaxation *relaxation) {
    size_t rows = 0, words = 1, origins = 1;
    for (uint32_t i = 0; i < cut_pool_count(&relaxation->cuts); i++) {
        BitRow set = bit_rows_get(&relaxation->cuts.sets, i);
        if (relaxation->cuts.list.at[i].price <= 0)
            continue;
        rows++;
        origins += lists_get(&relaxation->cuts.origins, i).count;
        for (uint32_t k = 0; k < set.count; k++)
            words += (set.bits[k] & relaxation->domain.alive[set.place[k]]) != 0;
    }
    BitRows *sets = &start->cuts.sets;
    start->bytes += rows * sizeof(PooledCut) + words * sizeof(Word) +
                    (2 * rows + words + origins) * sizeof(uint32_t);
    return array_reserve(pool, &start->cuts.list, rows) &&
           array_reserve(pool, &start->cuts.origins.ends, rows) &&
           array_reserve(pool, &start->cuts.origins.items, origins) &&
           array_reserve(pool, &sets->places.ends, rows) &&
           array_reserve(pool, &sets->places.items, words) &&
           array_reserve(pool, &sets->bits, words);
}

static void add_cut(CutPool *cuts, const CutPool *from, uint32_t i, const Word *alive) {
    BitRow set = bit_rows_get(&from->sets, i);
    List origin = lists_get(&from->origins, i);
    Lists *origins = &cuts->origins;
    memcpy(origins->items.at + origins->items.count, origin.at, origin.count * sizeof *origin.at);
    origins->items.count += origin.count;
    origins->ends.at[origins->ends.count++] = (uint32_t)origins->items.count;
    BitRows *sets = &cuts->sets;
    size_t end = sets->bits.count;
    for (uint32_t k = 0; k < set.count; k++) {
        sets->places.items.at[end] = set.place[k];
        sets->bits.at[end] = set.bits[k];
        end += (set.bits[k] & alive[set.place[k]]) != 0;
    }
    sets->bits.count = sets->places.items.count = end;
    sets->places.ends.at[sets->places.ends.count++] = (uint32_t)end;
    cuts->list.at[cuts->list.count++] = from->list.at[i];
}

bool warm_start_create(WarmStart *start, Pool *pool, const Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    const CutPool *cuts = &relaxation->cuts;
    size_t words = bitset_words(items->count);
    size_t count = bitset_count_common(relaxation->working, relaxation->working, words);
    *start = (WarmStart){
        .group_price = pool_alloc(pool, items->group_count, sizeof(double)),
        .working = pool_alloc(pool, words, sizeof(Word)),
        .shares = pool_alloc(pool, count, sizeof(float)),
        .primal_weight = relaxation->primal_weight,
        .bytes = (items->group_count + words) * sizeof(Word) + count * sizeof(float),
    };
    if (!context_ok(pool->context) || !make_room(start, pool, relaxation))
        return false;
    memcpy(start->group_price, relaxation->group_price, items->group_count * sizeof(double));
    memcpy(start->working, relaxation->working, words * sizeof(Word));
    for (uint32_t item = 0, i = 0; (item = bitset_next(start->working, words, item)) != NONE;
         item++)
        start->shares[i++] = (float)relaxation->share[item];
    for (uint32_t i = 0; i < cut_pool_count(cuts); i++)
        if (cuts->list.at[i].price > 0)
            add_cut(&start->cuts, cuts, i, relaxation->domain.alive);
    return true;
}

void warm_start_free(WarmStart *start, Pool *pool) {
    BitRows *sets = &start->cuts.sets;
    Lists *origins = &start->cuts.origins;
    void *blocks[] = {start->cuts.list.at, sets->places.ends.at, sets->places.items.at,
                      sets->bits.at,       origins->items.at,    origins->ends.at,
                      start->group_price,  start->working,       start->shares};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        pool_free(pool, blocks[i]);
    *start = (WarmStart){.bytes = 0};
}

/* Into a new relaxation of the same graph. Its domain and its dual bound stay as they are. */
static bool warm_start_restore(const WarmStart *start, Relaxation *relaxation) {
    const Items *items = &relaxation->graph->items;
    size_t words = bitset_words(items->count);
    relaxation->primal_weight = start->primal_weight;
    memcpy(relaxation->group_price, start->group_price, items->group_count * sizeof(double));
    memcpy(relaxation->working, start->working, words * sizeof(Word));
    memset(relaxation->share, 0, items->count * sizeof(double));
    for (uint32_t item = 0, i = 0; (item = bitset_next(start->working, words, item)) != NONE;
         item++)
        relaxation->share[item] = start->shares[i++];
    for (uint32_t i = 0; i < cut_pool_count(&start->cuts); i++)
        if (!cut_pool_copy_one(&relaxation->cuts, relaxation->pool, &start->cuts, i))
            return false;
    return true;
}

typedef struct {
    Pool pool;
    Relaxation relaxation;
    Incumbent *incumbent;
    Solver *solver;
    int64_t bound;
} Evaluation;

static bool is_beaten(const Evaluation *state) {
    return state->bound < dual_bound_target(&state->relaxation.dual, state->incumbent);
}

static bool solve_once(Evaluation *state, uint32_t iterations) {
    Relaxation *relaxation = &state->relaxation;
    const DualBound *dual = &relaxation->dual;
    if (!relaxation_solve(relaxation, iterations, &state->solver->budget))
        return false;
    state->bound = least(state->bound, dual->total);
    if (!is_beaten(state) && solver_option(state->solver, OPTION_REDUCED_COST_FIXING)) {
        uint32_t fixed =
            domain_fix_by_reduced_cost(&relaxation->domain, &relaxation->graph->items, dual,
                                       dual_bound_target(dual, state->incumbent));
        search_count(state->pool.context, COUNTER_FIXED_ITEMS, fixed);
        relaxation_narrow(relaxation);
    }
    return true;
}

/* The first round and the last find no cuts: one takes in the branch, and the other settles. */
static bool tighten(Evaluation *state, SearchOption round_count) {
    Solver *solver = state->solver;
    uint32_t rounds = solver_option(solver, round_count);
    uint32_t iterations = solver_option(solver, OPTION_NODE_ITERATIONS);
    SeparationRates rates = {solver_option(solver, OPTION_NODE_CLIQUE_PERCENT),
                             solver_option(solver, OPTION_NODE_CYCLE_PERCENT)};
    for (uint32_t round = 0; round < rounds && solver->budget.left && !is_beaten(state); round++) {
        bool is_last = round + 1 == rounds;
        if ((round && !is_last && !relaxation_cut(&state->relaxation, rates, solver)) ||
            !solve_once(state, is_last ? 2 * iterations : iterations))
            return false;
    }
    return true;
}

/* Takes the items that fit, those with the largest shares first. */
static bool round_off(Evaluation *state) {
    const Relaxation *relaxation = &state->relaxation;
    const Graph *graph = relaxation->graph;
    size_t words = bitset_words(graph->items.count), count = 0;
    Word *chosen = bitset_create(&state->pool, graph->items.count);
    Word *open = pool_alloc(&state->pool, words, sizeof(Word));
    Keyed *order = pool_alloc(&state->pool, graph->items.count, sizeof *order);
    if (!chosen || !open || !order)
        return false;
    for (uint32_t item = 0; (item = bitset_next(relaxation->working, words, item)) != NONE; item++)
        order[count++] = (Keyed){-(int64_t)lesser(relaxation->share[item] * 1000, 2000), item};
    if (!sort_by_key(state->pool.context, order, count, sizeof *order))
        return false;
    memcpy(open, relaxation->working, words * sizeof(Word));
    for (size_t i = 0; i < count; i++)
        if (bitset_has(open, order[i].index))
            graph_take(graph, order[i].index, chosen, open);
    incumbent_offer(state->incumbent, &graph->items, chosen, items_weigh(&graph->items, chosen));
    budget_spend(&state->solver->budget, 15 * count);
    search_count(state->pool.context, COUNTER_ROUNDINGS, 1);
    return true;
}

/* With nothing to branch on, each group has one alternative, and the node one choice at most. */
static void offer_leaf(Evaluation *state) {
    Relaxation *relaxation = &state->relaxation;
    const Items *items = &relaxation->graph->items;
    Word *open = relaxation->domain.alive, *chosen = relaxation->working;
    memset(chosen, 0, bitset_words(items->count) * sizeof(Word));
    for (uint32_t item = 0; (item = bitset_next(open, bitset_words(items->count), item)) != NONE;)
        graph_take(relaxation->graph, item, chosen, open);
    incumbent_offer(state->incumbent, items, chosen, items_weigh(items, chosen));
}

static bool begin(Evaluation *state, const NodeTask *task) {
    const Graph *graph = task->graph;
    Relaxation *relaxation = &state->relaxation;
    if (!relaxation_create(relaxation, &state->pool, graph) ||
        !warm_start_restore(task->start, relaxation))
        return false;
    domain_copy(&relaxation->domain, &task->parent->domain, &graph->items);
    if (task->parent->branching.group != NONE)
        branching_apply(task->parent->branching, task->is_second, &relaxation->domain, graph);
    if (domain_propagate(&relaxation->domain, graph, &state->solver->budget))
        relaxation_narrow(relaxation);
    else
        state->bound = -1;
    budget_spend(&state->solver->budget,
                 3000 + 12 * (uint64_t)graph->items.count + task->start->bytes / 2);
    return context_ok(state->pool.context);
}

static bool keep(Node *node, Pool *pool, Evaluation *state, const Pseudocosts *pseudocosts) {
    const Relaxation *relaxation = &state->relaxation;
    node->branching = pseudocost_select(relaxation, pseudocosts);
    if (node->branching.group == NONE) {
        offer_leaf(state);
        return true;
    }
    if (!domain_create(&node->domain, pool, &relaxation->graph->items))
        return false;
    domain_copy(&node->domain, &relaxation->domain, &relaxation->graph->items);
    return warm_start_create(&node->warm_start, pool, relaxation);
}

bool node_create(Node *node, Pool *pool, const NodeTask *task, Incumbent *incumbent,
                 Solver *solver) {
    Pool scratch = {.context = solver->budget.context};
    Evaluation state = {scratch, .incumbent = incumbent, solver, task->parent->bound};
    bool is_warm = task->start == &task->parent->warm_start;
    bool rounds_off = solver_option(solver, OPTION_ROUNDING);
    *node = (Node){.branching.group = NONE};
    bool ok = begin(&state, task) &&
              tighten(&state, is_warm ? OPTION_NODE_ROUNDS : OPTION_NODE_COLD_ROUNDS) &&
              (is_beaten(&state) || !rounds_off || round_off(&state)) &&
              (is_beaten(&state) || keep(node, pool, &state, task->pseudocosts));
    node->bound = state.bound;
    ASSERT(!ok || incumbent_is_sound(incumbent, task->graph));
    pool_clear(&state.pool);
    return ok;
}

void node_free(Node *node, Pool *pool) {
    pool_free(pool, node->domain.alive);
    pool_free(pool, node->domain.must_run);
    warm_start_free(&node->warm_start, pool);
}
