#include "solve/search.h"

#include "base/integers.h"
#include "base/reals.h"
#include "solve/dynamic.h"

enum {
    TINY_GRAPH = 64,   /* items; branch and bound goes first, with a long turn */
    SMALL_GRAPH = 256, /* it keeps a full turn */
    MAX_DOUBLINGS = 24,
    THOROUGH_ROUND = 6,        /* from here on, better choices are sought by more than annealing */
    LONG_GENERATION_ROUND = 8, /* from here on, generations grow in number as well as in length */
    MAX_WIDTH = 1 << 24
};

static bool may_use(const Search *search, Technique technique) {
    Technique method = search->solver->method;
    return !answer_is_proved(search->answer) && search->solver->budget.left &&
           (method == TECHNIQUE_ANY || method == technique ||
            (technique == TECHNIQUE_PRICES &&
             (method == TECHNIQUE_DYNAMIC_PROGRAM || method == TECHNIQUE_BRANCH_AND_CUT)));
}

static bool is_alone(const Search *search) {
    return search->solver->method != TECHNIQUE_ANY;
}

static uint64_t ticks_of_round(const Search *search) {
    const Graph *graph = search->graph;
    uint64_t first = 5000 + 100 * (uint64_t)graph->items.count + 2 * graph->rivals.bits.count;
    return first << least(search->round, MAX_DOUBLINGS);
}

static bool run_breeding(Search *search, uint64_t ticks) {
    bool thorough = search->round >= THOROUGH_ROUND && !search->solver->is_nested &&
                    search->graph->items.count > SMALL_GRAPH;
    int64_t late_rounds = least(search->round, MAX_DOUBLINGS) - LONG_GENERATION_ROUND;
    unsigned halvings = (unsigned)greatest(late_rounds * 2 / 3, 0);
    if (thorough)
        ticks *= 4;
    for (uint64_t left = 1U << halvings; left && may_use(search, TECHNIQUE_LOCAL_SEARCH); left--) {
        search->latest = TECHNIQUE_LOCAL_SEARCH;
        if (!breed(search->solver, &search->pool, search->graph, &search->stock, search->answer,
                   ticks >> halvings, thorough))
            return false;
    }
    return true;
}

/* On a larger graph it has a chance only if its bound is not far above that of the prices. */
static uint64_t branching_turn(const Search *search, uint64_t ticks) {
    const Answer *answer = search->answer;
    uint32_t count = search->graph->items.count;
    if (is_alone(search) || count <= TINY_GRAPH)
        return 16 * ticks;
    bool is_close = search->branches && branch_bound(search->branches) - answer->value <=
                                            2 * (answer->bound - answer->value);
    if (count <= SMALL_GRAPH && is_close)
        return search->round > 2 ? 16 * ticks : ticks;
    return is_close ? ticks / 2 : ticks / 8;
}

static bool run_branching(Search *search, uint64_t ticks) {
    Solver *solver = search->solver;
    uint64_t count = search->graph->items.count, turn = branching_turn(search, ticks);
    if (count > MAX_BRANCH_ITEMS && is_alone(search))
        return context_fail(
            search->pool.context,
            "method 'branch_and_bound' does not apply: %u alternatives hang together "
            "after the reductions, and its limit is %d. Leave out method",
            search->graph->items.count, MAX_BRANCH_ITEMS);
    if (!search->branches && !is_alone(search) &&
        (count > MAX_BRANCH_ITEMS || count * count > turn))
        return true;
    search->latest = TECHNIQUE_BRANCH_AND_BOUND;
    if (!search->branches)
        search->branches = branch_create(&search->pool, search->graph, &solver->budget);
    Budget share = budget_lend(&solver->budget, turn);
    if (search->branches)
        branch_run(search->branches, search->answer, &share);
    budget_return(&solver->budget, &share);
    return context_ok(search->pool.context);
}

/* A round of prices is never cut short; what it takes too much is owed to the next turn. */
static bool run_pricing(Search *search, uint64_t ticks) {
    Solver *solver = search->solver;
    Prices *prices = &search->prices;
    uint64_t turn = 3 * ticks;
    if (!prices->relaxation.pool && !prices_create(prices, &search->pool, search->graph))
        return false;
    while (search->pricing_debt < turn && may_use(search, TECHNIQUE_PRICES)) {
        uint64_t before = solver->budget.left;
        search->latest = TECHNIQUE_PRICES;
        if (!prices_improve(prices, search->answer, &solver->random, &solver->budget))
            return false;
        if (solver->budget.left)
            search->pricing_debt += (before - solver->budget.left) * (prices->is_stalled ? 8 : 1);
    }
    search->pricing_debt = search->pricing_debt > turn ? search->pricing_debt - turn : 0;
    return true;
}

/* As wide as the turn allows, going by the last run. */
static bool run_dynamic_program(Search *search, uint64_t ticks) {
    Solver *solver = search->solver;
    Answer *answer = search->answer;
    uint64_t turn = search->width_helped || search->round <= THOROUGH_ROUND || is_alone(search)
                        ? ticks
                        : ticks / 4;
    double growth = lesser((double)turn / (double)(search->width_cost + 1), 8);
    if (growth < 1.2 && search->width > 8)
        return true;
    search->width = (uint32_t)lesser(greater(search->width * growth, search->width + 2), MAX_WIDTH);
    search->latest = TECHNIQUE_DYNAMIC_PROGRAM;
    Budget share = budget_lend(&solver->budget, 4 * ticks);
    uint64_t lent = share.left;
    int64_t gap = answer->bound - answer->value;
    bool ok = dynamic_run(search->graph, &search->prices.of_cliques, search->width, answer, &share);
    search->width_cost = lent - share.left;
    search->width_helped = answer->bound - answer->value < gap - gap / 32;
    budget_return(&solver->budget, &share);
    return ok;
}

/* Its first turns are long because the way down may end in an optimum, and later ones if it is
 * getting through. */
static bool run_tree(Search *search, uint64_t ticks) {
    Solver *solver = search->solver;
    if (!search->prices.seeks_cycles)
        return true;
    if (!search->tree)
        search->tree = tree_create(&search->pool, &search->prices.relaxation);
    if (!search->tree)
        return false;
    bool is_promising =
        search->tree_turns++ < 3 || tree_progress(search->tree) > 0.001 || is_alone(search);
    search->latest = TECHNIQUE_BRANCH_AND_CUT;
    return tree_run(search->tree, search->answer, is_promising ? 8 * ticks : ticks / 2,
                    &solver->random, &solver->budget);
}

/* The answer's own items stay, so that the optimum of what is left is that of the whole. A split
 * throws the prices away, so it must drop a good part of the items. */
static bool find_useful(Search *search, const Word **useful) {
    const Items *items = &search->graph->items;
    const Tariff *tariff = prices_best(&search->prices);
    Word *kept = bitset_create(&search->pool, items->count);
    uint64_t count = 0;
    for (uint32_t item = 0; kept && item < items->count; item++) {
        if (bitset_has(search->answer->chosen, item) ||
            tariff_bound_with(tariff, items, item) >= tariff_target(tariff, search->answer)) {
            bitset_add(kept, item);
            count++;
        }
    }
    if (5 * count <= 3 * (uint64_t)items->count)
        *useful = kept;
    else
        pool_free(&search->pool, kept);
    return kept != NULL;
}

bool search_round(Search *search, const Word **useful) {
    uint64_t ticks = ticks_of_round(search);
    bool branches_first =
        !search->round++ && search->graph->items.count <= TINY_GRAPH && !is_alone(search);
    *useful = NULL;
    if (!branches_first && !run_breeding(search, ticks))
        return false;
    if (may_use(search, TECHNIQUE_BRANCH_AND_BOUND) && !run_branching(search, ticks))
        return false;
    if (may_use(search, TECHNIQUE_PRICES) && !run_pricing(search, ticks))
        return false;
    if (may_use(search, TECHNIQUE_DYNAMIC_PROGRAM) && !run_dynamic_program(search, ticks))
        return false;
    if (may_use(search, TECHNIQUE_BRANCH_AND_CUT) && !run_tree(search, ticks))
        return false;
    return !may_use(search, TECHNIQUE_PRICES) || find_useful(search, useful);
}
