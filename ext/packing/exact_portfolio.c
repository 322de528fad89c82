#include "packing/exact_portfolio.h"

#include "base/integers.h"
#include "base/reals.h"
#include "packing/exact/frontier_dp.h"

enum {
    /* The dynamic program keeps its turn whatever it gains in so many rounds, if they are short. */
    EAGER_ROUNDS = 7,
    EAGER_TICKS = 30000000,
    MAX_WIDTH = 1 << 24,
    ROOT_LP_TURNS = 4,
    BRANCH_AND_CUT_TURNS = 8
};

typedef struct {
    ExactPortfolio *exact;
    Solver *solver;
    Incumbent *incumbent;
    uint64_t ticks;
} Round;

static bool is_alone(const Round *round) {
    return round->solver->method != TECHNIQUE_ANY;
}

static bool may_use(const Round *round, Technique technique) {
    Technique method = round->solver->method;
    return !incumbent_is_proved(round->incumbent) && round->solver->budget.left &&
           (method == TECHNIQUE_ANY || method == technique ||
            (technique == TECHNIQUE_PRICES &&
             (method == TECHNIQUE_DYNAMIC_PROGRAM || method == TECHNIQUE_BRANCH_AND_CUT)));
}

/* On a larger graph it has a chance only if its bound is not far above that of the prices. */
static uint64_t branching_turn(const ExactPortfolio *exact, const Incumbent *incumbent, bool alone,
                               uint64_t ticks) {
    uint32_t count = exact->graph->items.count;
    if (alone || count <= TINY_GRAPH)
        return 16 * ticks;
    bool is_close = exact->branches && branch_and_bound_bound(exact->branches) - incumbent->value <=
                                           2 * (incumbent->bound - incumbent->value);
    if (count <= SMALL_GRAPH && is_close)
        return exact->round > 2 ? 16 * ticks : ticks;
    return is_close ? ticks / 2 : ticks / 8;
}

static bool run_branching(const Round *round) {
    ExactPortfolio *exact = round->exact;
    Budget *budget = &round->solver->budget;
    uint64_t count = exact->graph->items.count,
             turn = branching_turn(exact, round->incumbent, is_alone(round), round->ticks);
    if (count > MAX_BRANCH_ITEMS && is_alone(round))
        return context_fail(
            budget->context,
            "method 'branch_and_bound' does not apply: %u alternatives hang together "
            "after the reductions, and its limit is %d. Leave out method",
            exact->graph->items.count, MAX_BRANCH_ITEMS);
    if (!exact->branches && !is_alone(round) && (count > MAX_BRANCH_ITEMS || count * count > turn))
        return true;
    exact->latest = TECHNIQUE_BRANCH_AND_BOUND;
    if (!exact->branches)
        exact->branches = branch_and_bound_create(&exact->pool, exact->graph, budget);
    Budget share = budget_lend(budget, turn);
    if (exact->branches)
        branch_and_bound_run(exact->branches, round->incumbent, &share);
    budget_return(budget, &share);
    return context_ok(budget->context);
}

/* A round of prices is never cut short; what it takes too much is owed to the next turn. */
static bool run_root_lp(const Round *round) {
    ExactPortfolio *exact = round->exact;
    Solver *solver = round->solver;
    RootCutLoop *root_lp = &exact->root_lp;
    uint64_t turn = ROOT_LP_TURNS * round->ticks;
    if (!root_lp->relaxation.pool && !root_cut_loop_create(root_lp, &exact->pool, exact->graph))
        return false;
    while (exact->root_lp_debt < turn && may_use(round, TECHNIQUE_PRICES) &&
           !exact->restarts.is_final) {
        uint64_t before = solver->budget.left;
        bool was_stalled = root_lp->is_stalled;
        exact->latest = TECHNIQUE_PRICES;
        if (!root_cut_loop_round(root_lp, round->incumbent, &solver->random, &solver->budget))
            return false;
        if (solver->budget.left)
            exact->root_lp_debt += (before - solver->budget.left) * (was_stalled ? 8 : 1);
        if (root_lp->is_stalled && !was_stalled)
            break;
    }
    exact->root_lp_debt = exact->root_lp_debt > turn ? exact->root_lp_debt - turn : 0;
    return true;
}

/* As wide as the turn allows, going by the last run. */
static bool run_dynamic_program(const Round *round) {
    ExactPortfolio *exact = round->exact;
    Incumbent *incumbent = round->incumbent;
    bool is_early =
        exact->round < EAGER_ROUNDS && (exact->round <= 1 || round->ticks < EAGER_TICKS);
    bool is_eager = exact->width_helped || is_early || is_alone(round);
    uint64_t turn = is_eager ? round->ticks : round->ticks / 4;
    double growth = lesser((double)turn / (double)(exact->width_cost + 1), 8);
    if (growth < (is_eager ? 1.2 : 2) && (exact->width > 8 || !is_eager))
        return true;
    exact->width = (uint32_t)lesser(greater(exact->width * growth, exact->width + 2), MAX_WIDTH);
    exact->latest = TECHNIQUE_DYNAMIC_PROGRAM;
    Budget share = budget_lend(&round->solver->budget, 4 * round->ticks);
    uint64_t lent = share.left;
    int64_t gap = incumbent->bound - incumbent->value;
    bool ok =
        frontier_dp_run(exact->graph, &exact->root_lp.of_cliques, exact->width, incumbent, &share);
    exact->width_cost = lent - share.left;
    exact->width_helped = incumbent->bound - incumbent->value < gap - gap / 32;
    budget_return(&round->solver->budget, &share);
    return ok;
}

static uint64_t branch_and_cut_turn(const ExactPortfolio *exact, const Incumbent *incumbent,
                                    bool alone, uint64_t ticks) {
    if (!exact->root_lp.seeks_cycles)
        return 0;
    if (alone || restarts_is_promising(&exact->restarts, &exact->root_lp, incumbent))
        return BRANCH_AND_CUT_TURNS * ticks;
    return exact->root_lp.is_stalled || !restarts_is_long(&exact->graph->items) ? ticks / 2 : 0;
}

static bool run_branch_and_cut(const Round *round) {
    ExactPortfolio *exact = round->exact;
    uint64_t turn = branch_and_cut_turn(exact, round->incumbent, is_alone(round), round->ticks);
    if (turn)
        exact->latest = TECHNIQUE_BRANCH_AND_CUT;
    return !turn ||
           restarts_run(&exact->restarts, &exact->root_lp, round->incumbent, turn, round->solver);
}

uint64_t exact_portfolio_claim(const ExactPortfolio *exact, const Solver *solver,
                               const Incumbent *incumbent) {
    bool alone = solver->method != TECHNIQUE_ANY;
    return 1 + branching_turn(exact, incumbent, alone, 1) +
           (exact->restarts.is_final ? 0 : ROOT_LP_TURNS) +
           branch_and_cut_turn(exact, incumbent, alone, 1);
}

bool exact_portfolio_round(ExactPortfolio *exact, Solver *solver, Incumbent *incumbent,
                           uint64_t ticks) {
    Round round = {exact, solver, incumbent, ticks};
    exact->pool.context = solver->budget.context;
    exact->latest = TECHNIQUE_GREEDY;
    exact->round++;
    if (may_use(&round, TECHNIQUE_BRANCH_AND_BOUND) && !run_branching(&round))
        return false;
    if (may_use(&round, TECHNIQUE_PRICES) && !run_root_lp(&round))
        return false;
    if (may_use(&round, TECHNIQUE_DYNAMIC_PROGRAM) && !run_dynamic_program(&round))
        return false;
    return !may_use(&round, TECHNIQUE_BRANCH_AND_CUT) || run_branch_and_cut(&round);
}

void exact_portfolio_free(ExactPortfolio *exact, Context *context) {
    exact->pool.context = context;
    restarts_free(&exact->restarts, context);
    pool_clear(&exact->pool);
}
