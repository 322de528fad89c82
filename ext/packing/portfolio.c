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

static void lengthen_turns(GraphPortfolio *portfolio) {
    const Graph *graph = portfolio->graph;
    uint64_t first = 5000 + 100 * (uint64_t)graph->items.count + 2 * graph->rivals.bits.count;
    bool is_long = portfolio->ticks >= LONG_TURN_TICKS && portfolio->ticks >= 8 * first;
    if (!portfolio->round++)
        portfolio->ticks = first;
    else if (portfolio->ticks < MOST_TURN_TICKS)
        portfolio->ticks += is_long ? portfolio->ticks / 4 : portfolio->ticks;
}

static bool is_thorough(const GraphPortfolio *portfolio, const Solver *solver) {
    return (portfolio->round >= THOROUGH_ROUND || portfolio->ticks >= SIDE_BY_SIDE_TICKS) &&
           !solver->is_nested && portfolio->graph->items.count > SMALL_GRAPH;
}

/* In plain turns. */
static uint64_t heuristics_claim(const GraphPortfolio *portfolio, const Solver *solver) {
    const ExactPortfolio *exact = &portfolio->exact;
    bool gives_way = portfolio->idle_rounds >= PATIENCE && exact->restarts.is_final &&
                     restarts_is_promising(&exact->restarts, &exact->root_lp, portfolio->incumbent);
    bool is_worth_breakout = exact->root_lp.seeks_cycles && !solver->is_nested &&
                             breakout_suits(&portfolio->graph->items);
    if (!is_thorough(portfolio, solver))
        return is_worth_breakout ? 3 : 1;
    return gives_way ? 1 : portfolio->choices_lead ? 12 : 4;
}

static bool run_heuristics(GraphPortfolio *portfolio, Solver *solver, Incumbent *incumbent,
                           uint64_t ticks) {
    Solver turn = solver_lend(solver, ticks);
    portfolio->pool.context = solver->budget.context;
    bool ok = elite_pool_run(&turn, &portfolio->pool, portfolio->graph, &portfolio->elite,
                             incumbent, is_thorough(portfolio, solver));
    budget_return(&solver->budget, &turn.budget);
    return ok;
}

/* The proof is first, since it has the longer stretches that cannot be shared. */
typedef struct {
    GraphPortfolio *portfolio;
    uint64_t claims[2]; /* of the exact searches, and of the heuristics */
} Lanes;

static bool run_lane(void *argument, uint32_t index, Solver *solver) {
    const Lanes *lanes = argument;
    GraphPortfolio *portfolio = lanes->portfolio;
    if (index)
        return run_heuristics(portfolio, solver, &portfolio->heuristic_incumbent,
                              lanes->claims[1] * portfolio->ticks);
    return exact_portfolio_round(&portfolio->exact, solver, portfolio->incumbent,
                                 portfolio->ticks) &&
           !incumbent_is_proved(portfolio->incumbent);
}

static bool run_side_by_side(GraphPortfolio *portfolio, Solver *solver) {
    const Items *items = &portfolio->graph->items;
    Lanes lanes = {portfolio,
                   {exact_portfolio_claim(&portfolio->exact, solver, portfolio->incumbent),
                    heuristics_claim(portfolio, solver)}};
    if (!portfolio->heuristic_incumbent.chosen)
        portfolio->heuristic_incumbent.chosen = bitset_create(&portfolio->pool, items->count);
    if (!portfolio->heuristic_incumbent.chosen)
        return false;
    incumbent_copy(&portfolio->heuristic_incumbent, items, portfolio->incumbent);
    return subtasks_run(solver, 2, lanes.claims, run_lane, &lanes) &&
           (incumbent_is_proved(portfolio->incumbent) ||
            crossover(portfolio->graph, portfolio->incumbent, portfolio->heuristic_incumbent.chosen,
                      &solver->budget));
}

static bool run_turns(GraphPortfolio *portfolio, Solver *solver) {
    Technique method = solver->method;
    bool branches_first = portfolio->round == 1 && portfolio->graph->items.count <= TINY_GRAPH;
    if (method == TECHNIQUE_ANY && portfolio->ticks >= SIDE_BY_SIDE_TICKS && !solver->is_nested)
        return run_side_by_side(portfolio, solver);
    if ((method == TECHNIQUE_LOCAL_SEARCH || (method == TECHNIQUE_ANY && !branches_first)) &&
        !run_heuristics(portfolio, solver, portfolio->incumbent,
                        heuristics_claim(portfolio, solver) * portfolio->ticks))
        return false;
    return exact_portfolio_round(&portfolio->exact, solver, portfolio->incumbent, portfolio->ticks);
}

/* The incumbent's own items stay, so that the optimum of what is left is that of the whole. A split
 * throws the prices away, so it must drop a good part of the items. */
static bool find_useful(GraphPortfolio *portfolio, const Word **useful) {
    const Items *items = &portfolio->graph->items;
    const DualBound *dual = root_cut_loop_best(&portfolio->exact.root_lp);
    Word *kept = bitset_create(&portfolio->pool, items->count);
    uint64_t count = 0;
    for (uint32_t item = 0; kept && item < items->count; item++) {
        if (bitset_has(portfolio->incumbent->chosen, item) ||
            dual_bound_with(dual, items, item) >= dual_bound_target(dual, portfolio->incumbent)) {
            bitset_add(kept, item);
            count++;
        }
    }
    if (5 * count <= 3 * (uint64_t)items->count)
        *useful = kept;
    else
        pool_free(&portfolio->pool, kept);
    return kept != NULL;
}

bool graph_portfolio_round(GraphPortfolio *portfolio, Solver *solver, const Word **useful) {
    Incumbent before = *portfolio->incumbent;
    *useful = NULL;
    lengthen_turns(portfolio);
    portfolio->pool.context = solver->budget.context;
    bool ok = run_turns(portfolio, solver);
    portfolio->pool.context = solver->budget.context;
    portfolio->latest = (Technique)greatest(portfolio->exact.latest, TECHNIQUE_LOCAL_SEARCH);
    portfolio->idle_rounds =
        portfolio->incumbent->value > before.value ? 0 : portfolio->idle_rounds + 1;
    portfolio->choices_lead = portfolio->incumbent->value - before.value >
                              2 * (before.bound - portfolio->incumbent->bound);
    bool is_open = solver->budget.left && !incumbent_is_proved(portfolio->incumbent);
    return ok && (!is_open || !portfolio->exact.root_lp.rounds || find_useful(portfolio, useful));
}

void graph_portfolio_free(GraphPortfolio *portfolio, Context *context) {
    portfolio->pool.context = context;
    pool_clear(&portfolio->pool);
    exact_portfolio_free(&portfolio->exact, context);
    *portfolio =
        graph_portfolio_create(portfolio->graph, portfolio->incumbent, portfolio->elite.solve);
}
