#include "solve/search.h"

#include "base/integers.h"
#include "solve/anneal.h"
#include "solve/dynamic.h"
#include "solve/recombine.h"

enum { SMALL_GRAPH = 64 };

static bool may_use(const Search *search, Technique technique) {
    Technique method = search->solver->method;
    return !answer_is_proved(search->answer) && search->solver->budget.left &&
           (method == TECHNIQUE_ANY || method == technique ||
            (method == TECHNIQUE_DYNAMIC_PROGRAM && technique == TECHNIQUE_PRICES));
}

static uint64_t ticks_of_round(const Search *search) {
    const Graph *graph = search->graph;
    uint64_t first = 5000 + 100 * (uint64_t)graph->items.count + 2 * graph->rivals.bits.count;
    return first << least(search->round, 24);
}

static bool run_annealing(Search *search, uint64_t ticks) {
    Solver *solver = search->solver;
    Answer found = *search->answer;
    found.chosen = bitset_create(&search->pool, search->graph->items.count);
    if (!found.chosen)
        return false;
    found.value = 0;
    search->latest = TECHNIQUE_LOCAL_SEARCH;
    Budget share = budget_lend(&solver->budget, ticks);
    bool ok = anneal(search->graph, &found, &share, &solver->random) &&
              recombine(search->graph, search->answer, found.chosen, share.context);
    budget_return(&solver->budget, &share);
    pool_free(&search->pool, found.chosen);
    return ok;
}

static bool run_branching(Search *search, uint64_t ticks) {
    Solver *solver = search->solver;
    uint64_t count = search->graph->items.count;
    if (!search->branches) {
        if (solver->method == TECHNIQUE_ANY &&
            (count > MAX_BRANCH_ITEMS || 8 * count * count > ticks))
            return true;
        search->branches = branch_create(&search->pool, search->graph);
        budget_spend(&solver->budget, 8 * count * count);
    }
    search->latest = TECHNIQUE_BRANCH_AND_BOUND;
    Budget share = budget_lend(&solver->budget, ticks);
    bool ok = search->branches && branch_run(search->branches, search->answer, &share);
    budget_return(&solver->budget, &share);
    return ok;
}

/* A round of prices is never cut short; what it takes too much is owed to the next turn. */
static bool run_pricing(Search *search, uint64_t ticks) {
    Solver *solver = search->solver;
    Prices *prices = &search->prices;
    if (!prices->pool && !prices_create(prices, &search->pool, search->graph))
        return false;
    while (search->pricing_debt < ticks && may_use(search, TECHNIQUE_PRICES)) {
        uint64_t before = solver->budget.left;
        search->latest = TECHNIQUE_PRICES;
        if (!prices_improve(prices, search->answer, &solver->random, &solver->budget))
            return false;
        search->pricing_debt += (before - solver->budget.left) *
                                (prices->quiet_rounds > 20 && prices->rounds > 60 ? 4 : 1);
    }
    search->pricing_debt -= (uint64_t)least((int64_t)search->pricing_debt, (int64_t)ticks);
    return true;
}

/* As wide as the ticks allow, going by the last run. */
static bool run_dynamic_program(Search *search, uint64_t ticks) {
    Solver *solver = search->solver;
    double growth = search->width ? (double)ticks / (double)(search->width_cost + 1) : 0;
    search->width = (uint32_t)least(
        greatest((int64_t)(search->width * (growth < 8 ? growth : 8)), search->width + 2), 1 << 24);
    search->latest = TECHNIQUE_DYNAMIC_PROGRAM;
    Budget share = budget_lend(&solver->budget, 4 * ticks);
    uint64_t lent = share.left;
    bool ok =
        dynamic_run(search->graph, &search->prices.best, search->width, search->answer, &share);
    search->width_cost = lent - share.left;
    budget_return(&solver->budget, &share);
    return ok;
}

/* The answer's own items stay, so that the optimum of what is left is that of the whole. */
static bool find_useful(Search *search, const Word **useful) {
    const Items *items = &search->graph->items;
    const Tariff *tariff = &search->prices.best;
    Word *kept = bitset_create(&search->pool, items->count);
    uint32_t count = 0;
    for (uint32_t item = 0; kept && item < items->count; item++) {
        if (bitset_has(search->answer->chosen, item) ||
            tariff_bound_with(tariff, items, item) >= tariff_target(tariff, search->answer)) {
            bitset_add(kept, item);
            count++;
        }
    }
    if (count <= 0.6 * items->count)
        *useful = kept;
    else
        pool_free(&search->pool, kept);
    return kept != NULL;
}

bool search_round(Search *search, const Word **useful) {
    uint64_t ticks = ticks_of_round(search);
    bool is_small = search->graph->items.count <= SMALL_GRAPH;
    search->round++;
    *useful = NULL;
    if (!is_small || search->round > 1 || search->solver->method != TECHNIQUE_ANY)
        if (may_use(search, TECHNIQUE_LOCAL_SEARCH) &&
            !run_annealing(search, (uint64_t)((double)ticks * 1)))
            return false;
    if (may_use(search, TECHNIQUE_BRANCH_AND_BOUND) &&
        !run_branching(search, is_small ? 16 * ticks : (uint64_t)((double)ticks * 0.25)))
        return false;
    if (may_use(search, TECHNIQUE_PRICES) && !run_pricing(search, (uint64_t)((double)ticks * 3)))
        return false;
    if (may_use(search, TECHNIQUE_DYNAMIC_PROGRAM) &&
        !run_dynamic_program(search, (uint64_t)((double)ticks * 1)))
        return false;
    return !may_use(search, TECHNIQUE_PRICES) || find_useful(search, useful);
}
