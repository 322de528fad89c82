#include "packing/portfolio.h"

#include "base/integers.h"
#include "packing/heuristic/breakout.h"
#include "packing/heuristic/crossover.h"
#include "search/subtasks.h"

enum {
    THOROUGH_ROUND = 6, /* from here on, better choices are sought by more than annealing */
    SIDE_BY_SIDE_TICKS = 10000000,
    LONG_TURN_TICKS = 50000000, /* from here on turns grow slowly, since a limit cuts one short */
    PATIENCE = 3                /* idle rounds, before a proof in progress gets more of the work */
};

#define MOST_TURN_TICKS (UINT64_C(1) << 40)

static void lengthen_turns(Search *search) {
    const Graph *graph = search->graph;
    uint64_t first = 5000 + 100 * (uint64_t)graph->items.count + 2 * graph->rivals.bits.count;
    bool is_long = search->ticks >= LONG_TURN_TICKS && search->ticks >= 8 * first;
    if (!search->round++)
        search->ticks = first;
    else if (search->ticks < MOST_TURN_TICKS)
        search->ticks += is_long ? search->ticks / 4 : search->ticks;
}

static bool is_thorough(const Search *search, const Solver *solver) {
    return (search->round >= THOROUGH_ROUND || search->ticks >= SIDE_BY_SIDE_TICKS) &&
           !solver->is_nested && search->graph->items.count > SMALL_GRAPH;
}

/* In plain turns. */
static uint64_t breeding_appetite(const Search *search, const Solver *solver) {
    const Proof *proof = &search->proof;
    bool gives_way = search->idle_rounds >= PATIENCE && proof->forest.is_mature &&
                     forest_is_promising(&proof->forest, &proof->prices, search->incumbent);
    bool is_worth_jostling =
        proof->prices.seeks_cycles && !solver->is_nested && jostle_suits(&search->graph->items);
    if (!is_thorough(search, solver))
        return is_worth_jostling ? 3 : 1;
    return gives_way ? 1 : search->choices_lead ? 12 : 4;
}

static bool run_breeding(Search *search, Solver *solver, Incumbent *incumbent, uint64_t ticks) {
    Solver turn = solver_lend(solver, ticks);
    search->pool.context = solver->budget.context;
    bool ok = breed(&turn, &search->pool, search->graph, &search->stock, incumbent,
                    is_thorough(search, solver));
    budget_return(&solver->budget, &turn.budget);
    return ok;
}

/* The proof is first, since it has the longer stretches that cannot be shared. */
typedef struct {
    Search *search;
    uint64_t appetites[2]; /* of the proof, and of breeding */
} Lanes;

static bool run_lane(void *argument, uint32_t index, Solver *solver) {
    const Lanes *lanes = argument;
    Search *search = lanes->search;
    if (index)
        return run_breeding(search, solver, &search->bred, lanes->appetites[1] * search->ticks);
    return proof_round(&search->proof, solver, search->incumbent, search->ticks) &&
           !incumbent_is_proved(search->incumbent);
}

static bool run_side_by_side(Search *search, Solver *solver) {
    const Items *items = &search->graph->items;
    Lanes lanes = {search,
                   {proof_appetite(&search->proof, solver, search->incumbent),
                    breeding_appetite(search, solver)}};
    if (!search->bred.chosen)
        search->bred.chosen = bitset_create(&search->pool, items->count);
    if (!search->bred.chosen)
        return false;
    incumbent_copy(&search->bred, items, search->incumbent);
    return subtasks_run(solver, 2, lanes.appetites, run_lane, &lanes) &&
           (incumbent_is_proved(search->incumbent) ||
            recombine(search->graph, search->incumbent, search->bred.chosen, &solver->budget));
}

static bool run_turns(Search *search, Solver *solver) {
    Technique method = solver->method;
    bool branches_first = search->round == 1 && search->graph->items.count <= TINY_GRAPH;
    if (method == TECHNIQUE_ANY && search->ticks >= SIDE_BY_SIDE_TICKS && !solver->is_nested)
        return run_side_by_side(search, solver);
    if ((method == TECHNIQUE_LOCAL_SEARCH || (method == TECHNIQUE_ANY && !branches_first)) &&
        !run_breeding(search, solver, search->incumbent,
                      breeding_appetite(search, solver) * search->ticks))
        return false;
    return proof_round(&search->proof, solver, search->incumbent, search->ticks);
}

/* The answer's own items stay, so that the optimum of what is left is that of the whole. A split
 * throws the prices away, so it must drop a good part of the items. */
static bool find_useful(Search *search, const Word **useful) {
    const Items *items = &search->graph->items;
    const Tariff *tariff = prices_best(&search->proof.prices);
    Word *kept = bitset_create(&search->pool, items->count);
    uint64_t count = 0;
    for (uint32_t item = 0; kept && item < items->count; item++) {
        if (bitset_has(search->incumbent->chosen, item) ||
            tariff_bound_with(tariff, items, item) >= tariff_target(tariff, search->incumbent)) {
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

bool search_round(Search *search, Solver *solver, const Word **useful) {
    Incumbent before = *search->incumbent;
    *useful = NULL;
    lengthen_turns(search);
    search->pool.context = solver->budget.context;
    bool ok = run_turns(search, solver);
    search->pool.context = solver->budget.context;
    search->latest = (Technique)greatest(search->proof.latest, TECHNIQUE_LOCAL_SEARCH);
    search->idle_rounds = search->incumbent->value > before.value ? 0 : search->idle_rounds + 1;
    search->choices_lead =
        search->incumbent->value - before.value > 2 * (before.bound - search->incumbent->bound);
    bool is_open = solver->budget.left && !incumbent_is_proved(search->incumbent);
    return ok && (!is_open || !search->proof.prices.rounds || find_useful(search, useful));
}

void search_free(Search *search, Context *context) {
    search->pool.context = context;
    pool_clear(&search->pool);
    proof_free(&search->proof, context);
    *search = search_create(search->graph, search->incumbent);
}
