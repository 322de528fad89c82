#include "packing/portfolio.h"

#include "base/assert.h"
#include "base/reals.h"
#include "packing/heuristic/breakout.h"
#include "packing/heuristic/crossover.h"
#include "search/subtasks.h"

enum { MAX_DP_WIDTH = 1 << 24 };

static bool is_open(const void *state) {
    return !incumbent_is_proved(((const GraphPortfolio *)state)->incumbent);
}

static bool is_alone(const Solver *solver) {
    return solver->method != TECHNIQUE_ANY;
}

static bool is_within(const GraphPortfolio *portfolio, const Solver *solver, SearchOption items) {
    return portfolio->graph->items.count <= solver_option(solver, items);
}

static bool has_long_turns(const GraphPortfolio *portfolio, const Solver *solver) {
    return portfolio->turns.ticks >= solver_option(solver, OPTION_SIDE_BY_SIDE_TURN);
}

static bool is_thorough(const GraphPortfolio *portfolio, const Solver *solver) {
    bool is_late = portfolio->turns.round >= solver_option(solver, OPTION_THOROUGH_ROUND);
    return (is_late || has_long_turns(portfolio, solver)) && !solver->is_nested &&
           !is_within(portfolio, solver, OPTION_SMALL_GRAPH);
}

/* On a tiny graph branch and bound goes first, and mostly leaves them nothing to do. */
static uint64_t heuristics_turn(const void *state, const Solver *solver, uint64_t ticks) {
    const GraphPortfolio *portfolio = state;
    if (portfolio->turns.round == 1 && !is_alone(solver) &&
        is_within(portfolio, solver, OPTION_TINY_GRAPH))
        return 0;
    if (!is_thorough(portfolio, solver)) {
        bool suits_breakout = !solver->is_nested && breakout_suits(&portfolio->graph->items);
        return suits_breakout ? ticks * solver_option(solver, OPTION_HEURISTIC_TURNS_EARLY) : ticks;
    }
    bool nears_proof =
        portfolio->restarts.is_final && restarts_is_promising(&portfolio->restarts, solver);
    if (nears_proof && portfolio->idle_rounds >= solver_option(solver, OPTION_HEURISTIC_PATIENCE))
        return ticks * solver_option(solver, OPTION_HEURISTIC_TURNS_IDLE);
    if (!nears_proof && portfolio->heuristics_lead)
        return ticks * solver_option(solver, OPTION_HEURISTIC_TURNS_LEADING);
    return ticks * solver_option(solver, OPTION_HEURISTIC_TURNS);
}

static bool improve(GraphPortfolio *portfolio, Solver *solver, Incumbent *incumbent,
                    uint64_t ticks) {
    Solver turn = solver_lend(solver, ticks);
    portfolio->heuristic_pool.context = solver->budget.context;
    search_count(solver->budget.context, COUNTER_HEURISTIC_RUNS, 1);
    bool ok = elite_pool_run(&turn, &portfolio->heuristic_pool, &portfolio->elite, incumbent,
                             is_thorough(portfolio, solver));
    budget_return(&solver->budget, &turn.budget);
    return ok;
}

static void run_heuristics(void *state, Solver *solver, uint64_t ticks) {
    improve(state, solver, ((GraphPortfolio *)state)->incumbent, ticks);
}

/* On a larger graph it has a chance only if its gap is at most twice that of the others. */
static uint64_t branch_and_bound_turn(const void *state, const Solver *solver, uint64_t ticks) {
    const GraphPortfolio *portfolio = state;
    const Incumbent *incumbent = portfolio->incumbent;
    uint64_t long_turn = ticks * solver_option(solver, OPTION_BRANCH_AND_BOUND_TURNS);
    if (is_alone(solver) || is_within(portfolio, solver, OPTION_TINY_GRAPH))
        return long_turn;
    if (!portfolio->branches || branch_and_bound_bound(portfolio->branches) - incumbent->value >
                                    2 * (incumbent->bound - incumbent->value))
        return ticks / solver_option(solver, OPTION_BRANCH_AND_BOUND_FAR_DIVISOR);
    if (is_within(portfolio, solver, OPTION_SMALL_GRAPH))
        return portfolio->turns.round > 2 ? long_turn : ticks;
    return ticks / solver_option(solver, OPTION_BRANCH_AND_BOUND_NEAR_DIVISOR);
}

/* It waits for a turn that is worth setting up its matrix. */
static void run_branch_and_bound(void *state, Solver *solver, uint64_t ticks) {
    GraphPortfolio *portfolio = state;
    Budget *budget = &solver->budget;
    uint32_t count = portfolio->graph->items.count;
    if (count > MAX_BRANCH_ITEMS && is_alone(solver))
        context_fail(budget->context, FAULT_BAD_ARGUMENT,
                     "method 'branch_and_bound' does not apply: %u alternatives hang together "
                     "after the reductions, and its limit is %d" HINT "Leave out {method}",
                     count, MAX_BRANCH_ITEMS);
    if (count > MAX_BRANCH_ITEMS ||
        (!portfolio->branches && !is_alone(solver) && (uint64_t)count * count > ticks))
        return;
    portfolio->latest = TECHNIQUE_BRANCH_AND_BOUND;
    if (!portfolio->branches)
        portfolio->branches = branch_and_bound_create(&portfolio->pool, portfolio->graph, budget);
    Budget share = budget_lend(budget, ticks);
    if (portfolio->branches)
        branch_and_bound_run(portfolio->branches, portfolio->incumbent, &share);
    budget_return(budget, &share);
}

static bool need_root_lp(GraphPortfolio *portfolio) {
    return portfolio->root_lp.relaxation.pool ||
           root_cut_loop_create(&portfolio->root_lp, &portfolio->pool, portfolio->graph);
}

static uint64_t root_lp_turn(const void *state, const Solver *solver, uint64_t ticks) {
    const GraphPortfolio *portfolio = state;
    if (portfolio->restarts.is_final)
        return 0;
    return restarts_is_ahead(&portfolio->restarts, solver)
               ? ticks
               : ticks * solver_option(solver, OPTION_ROOT_TURNS);
}

/* A round of cuts is never cut short; what it takes too much is owed to the next turn. */
static void run_root_lp(void *state, Solver *solver, uint64_t ticks) {
    GraphPortfolio *portfolio = state;
    RootCutLoop *root_lp = &portfolio->root_lp;
    uint64_t *debt = &portfolio->root_lp_debt;
    while (need_root_lp(portfolio) && *debt < ticks && is_open(state) && solver->budget.left) {
        uint64_t before = solver->budget.left;
        bool was_stalled = root_lp->is_stalled;
        uint64_t rate = was_stalled ? solver_option(solver, OPTION_ROOT_STALLED_DIVISOR) : 1;
        portfolio->latest = TECHNIQUE_PRICES;
        if (!root_cut_loop_round(root_lp, portfolio->incumbent, solver))
            return;
        *debt += solver->budget.left ? (before - solver->budget.left) * rate : 0;
        if (root_lp->is_stalled && !was_stalled)
            break;
    }
    *debt = *debt > ticks ? *debt - ticks : 0;
}

static bool is_dp_mostly_whole(const GraphPortfolio *portfolio, const Solver *solver) {
    return 100 * portfolio->borders.whole >= solver_option(solver, OPTION_DP_WHOLE_PERCENT);
}

/* Its bound says nothing until the width is enough at every border, and then it is a proof. */
static bool is_dp_promising(const GraphPortfolio *portfolio, const Solver *solver) {
    return portfolio->width &&
           (is_dp_mostly_whole(portfolio, solver) ||
            portfolio->borders.blockable <= solver_option(solver, OPTION_DP_NARROW_BORDER));
}

static uint64_t frontier_dp_turn(const void *state, const Solver *solver, uint64_t ticks) {
    const GraphPortfolio *portfolio = state;
    bool leads = portfolio->root_lp.seeks_cycles && is_dp_promising(portfolio, solver);
    return leads ? ticks * solver_option(solver, OPTION_DP_TURNS) : ticks;
}

/* As wide as the turn allows, going by the last run; it may take four turns if that was wrong.
 * Whole borders cost no more, so with many of them the work grows about as the root of the width.
 */
static void run_frontier_dp(void *state, Solver *solver, uint64_t ticks) {
    GraphPortfolio *portfolio = state;
    Incumbent *incumbent = portfolio->incumbent;
    uint32_t round = portfolio->turns.round, width = portfolio->width;
    bool is_early = round < solver_option(solver, OPTION_DP_EAGER_ROUNDS) &&
                    (round == 1 || ticks < solver_option(solver, OPTION_DP_EAGER_TURN));
    bool is_eager = portfolio->width_helped || is_early || is_alone(solver) ||
                    is_dp_promising(portfolio, solver);
    uint64_t turn = is_eager ? ticks : ticks / solver_option(solver, OPTION_DP_IDLE_DIVISOR);
    double growth = (double)turn / (double)(portfolio->width_cost + 1);
    if (is_dp_mostly_whole(portfolio, solver))
        growth *= 4 * growth;
    growth = lesser(growth, solver_option(solver, OPTION_DP_WIDTH_GROWTH));
    bool is_worth_a_run = is_eager ? growth >= 1.2 || width <= 8 : growth >= 2;
    if (!is_worth_a_run || !need_root_lp(portfolio))
        return;
    portfolio->width = width = (uint32_t)lesser(greater(width * growth, width + 2), MAX_DP_WIDTH);
    portfolio->latest = TECHNIQUE_DYNAMIC_PROGRAM;
    Budget share = budget_lend(&solver->budget, 4 * ticks);
    uint64_t lent = share.left;
    int64_t gap = incumbent->bound - incumbent->value;
    portfolio->borders =
        frontier_dp_run(portfolio->graph, &portfolio->root_lp.of_cliques, width, incumbent, &share);
    portfolio->width_cost = lent - share.left;
    portfolio->width_helped = incumbent->bound - incumbent->value <
                              gap - gap / solver_option(solver, OPTION_DP_GAIN_DIVISOR);
    budget_return(&solver->budget, &share);
}

static uint64_t branch_and_cut_turn(const void *state, const Solver *solver, uint64_t ticks) {
    const GraphPortfolio *portfolio = state;
    if (!portfolio->root_lp.seeks_cycles)
        return 0;
    if (is_alone(solver) || restarts_is_promising(&portfolio->restarts, solver))
        return ticks * solver_option(solver, OPTION_BRANCH_AND_CUT_TURNS);
    if (!portfolio->root_lp.is_stalled && restarts_is_long(&portfolio->restarts, solver))
        return 0;
    return ticks / solver_option(solver, OPTION_BRANCH_AND_CUT_IDLE_DIVISOR);
}

static void run_branch_and_cut(void *state, Solver *solver, uint64_t ticks) {
    GraphPortfolio *portfolio = state;
    portfolio->latest = TECHNIQUE_BRANCH_AND_CUT;
    restarts_run(&portfolio->restarts, solver, ticks);
}

/* The heuristics, and then the exact searches. */
static const Subsolver SUBSOLVERS[] = {
    {run_heuristics, heuristics_turn, OPTION_HEURISTICS, true, 1 << TECHNIQUE_LOCAL_SEARCH},
    {run_branch_and_bound, branch_and_bound_turn, OPTION_BRANCH_AND_BOUND, true,
     1 << TECHNIQUE_BRANCH_AND_BOUND},
    {run_root_lp, root_lp_turn, OPTION_ROOT_CUT_LOOP, true,
     1 << TECHNIQUE_PRICES | 1 << TECHNIQUE_DYNAMIC_PROGRAM | 1 << TECHNIQUE_BRANCH_AND_CUT},
    {run_frontier_dp, frontier_dp_turn, OPTION_FRONTIER_DP, true, 1 << TECHNIQUE_DYNAMIC_PROGRAM},
    {run_branch_and_cut, branch_and_cut_turn, OPTION_BRANCH_AND_CUT, true,
     1 << TECHNIQUE_BRANCH_AND_CUT},
};

/* The exact searches are first, since they have the longer stretches that cannot be shared. */
typedef struct {
    GraphPortfolio *portfolio;
    Portfolio exact;
    uint64_t claims[2]; /* of the exact searches, and of the heuristics */
} Lanes;

static bool run_lane(void *argument, uint32_t index, Solver *solver) {
    const Lanes *lanes = argument;
    GraphPortfolio *portfolio = lanes->portfolio;
    if (index)
        return improve(portfolio, solver, &portfolio->side_incumbent,
                       lanes->claims[1] * portfolio->turns.ticks);
    portfolio->pool.context = solver->budget.context;
    portfolio_take_turns(&lanes->exact, portfolio, solver);
    return context_ok(solver->budget.context) && is_open(portfolio);
}

/* Returns whether the round is one for that. */
static bool run_side_by_side(GraphPortfolio *portfolio, Solver *solver) {
    if (is_alone(solver) || solver->is_nested || !has_long_turns(portfolio, solver))
        return false;
    Lanes lanes = {portfolio, .exact = portfolio->turns};
    lanes.exact.subsolvers++;
    lanes.exact.count--;
    lanes.claims[0] = portfolio_claim(&lanes.exact, portfolio, solver);
    lanes.claims[1] = portfolio_claim(&portfolio->turns, portfolio, solver) - lanes.claims[0];
    Incumbent *side = &portfolio->side_incumbent;
    if (!side->chosen)
        side->chosen = bitset_create(&portfolio->pool, portfolio->graph->items.count);
    if (!side->chosen || !lanes.claims[0] || !lanes.claims[1])
        return false;
    incumbent_copy(side, &portfolio->graph->items, portfolio->incumbent);
    if (subtasks_run(solver, 2, lanes.claims, run_lane, &lanes) && is_open(portfolio))
        crossover(portfolio->graph, portfolio->incumbent, side->chosen, &solver->budget);
    portfolio->pool.context = solver->budget.context;
    return true;
}

/* Reduced-cost fixing. The incumbent's own items stay, so that the optimum of what is left is that
 * of the whole. A split throws the prices away, so it must drop a good part of the items. */
static const Word *find_useful(GraphPortfolio *portfolio, const Solver *solver) {
    const Items *items = &portfolio->graph->items;
    const DualBound *dual = root_cut_loop_best(&portfolio->root_lp);
    Word *kept = bitset_create(&portfolio->pool, items->count);
    uint64_t count = 0;
    for (uint32_t item = 0; kept && item < items->count; item++) {
        if (bitset_has(portfolio->incumbent->chosen, item) ||
            dual_bound_with(dual, items, item) >= dual_bound_target(dual, portfolio->incumbent)) {
            bitset_add(kept, item);
            count++;
        }
    }
    if (100 * count > (uint64_t)items->count * solver_option(solver, OPTION_SPLIT_PERCENT)) {
        pool_free(&portfolio->pool, kept);
        return NULL;
    }
    search_count(solver->budget.context, COUNTER_FIXED_ITEMS, items->count - count);
    return kept;
}

/* They lead if better choices closed most of what a round closed of the gap. So they do while they
 * still gain and the bound hardly moves a wide gap, as on large graphs without structure. */
static bool do_heuristics_lead(const GraphPortfolio *portfolio, const Solver *solver,
                               const Incumbent *before) {
    const Incumbent *now = portfolio->incumbent;
    int64_t gap = now->bound - now->value, fall = before->bound - now->bound;
    return now->value - before->value > 2 * fall ||
           (portfolio->idle_rounds < solver_option(solver, OPTION_HEURISTIC_PATIENCE) &&
            gap > now->bound / solver_option(solver, OPTION_WIDE_GAP_DIVISOR) && fall < gap / 8);
}

void graph_portfolio_init(GraphPortfolio *portfolio, const Graph *graph, Incumbent *incumbent,
                          Improve solve_nested) {
    *portfolio = (GraphPortfolio){graph, incumbent, .elite = {graph, .solve = solve_nested}};
    portfolio->turns = (Portfolio){SUBSOLVERS, COUNT_OF(SUBSOLVERS), .is_open = is_open};
    portfolio->restarts = (Restarts){&portfolio->root_lp, .incumbent = incumbent};
}

bool graph_portfolio_round(GraphPortfolio *portfolio, Solver *solver, const Word **useful) {
    const Graph *graph = portfolio->graph;
    const Incumbent *now = portfolio->incumbent, before = *now;
    Context *context = portfolio->pool.context = solver->budget.context;
    uint64_t had = solver->budget.left;
    portfolio->restarts.ticks_ahead = budget_remaining(&solver->budget);
    portfolio->latest = TECHNIQUE_LOCAL_SEARCH;
    portfolio->turns.first_turn =
        5000 + 100 * (uint64_t)graph->items.count + 2 * graph->rivals.bits.count;
    portfolio_advance(&portfolio->turns, context);
    if (!run_side_by_side(portfolio, solver))
        portfolio_take_turns(&portfolio->turns, portfolio, solver);
    if (portfolio_is_idle(&portfolio->turns, had - solver->budget.left))
        solver->budget.left = 0;
    ASSERT(!context_ok(context) || (incumbent_is_sound(now, graph) && now->value >= before.value));
    portfolio->idle_rounds = now->value > before.value ? 0 : portfolio->idle_rounds + 1;
    portfolio->heuristics_lead = do_heuristics_lead(portfolio, solver, &before);
    bool may_fix = solver->budget.left && is_open(portfolio) && portfolio->root_lp.rounds &&
                   solver_option(solver, OPTION_REDUCED_COST_FIXING);
    *useful = may_fix ? find_useful(portfolio, solver) : NULL;
    return context_ok(context);
}

void graph_portfolio_free(GraphPortfolio *portfolio, Context *context) {
    portfolio->pool.context = portfolio->heuristic_pool.context = context;
    restarts_free(&portfolio->restarts, context);
    pool_clear(&portfolio->heuristic_pool);
    pool_clear(&portfolio->pool);
    *portfolio = (GraphPortfolio){.graph = NULL};
}
