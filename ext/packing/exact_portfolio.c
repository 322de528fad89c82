#include "packing/exact_portfolio.h"

#include "base/integers.h"
#include "base/reals.h"
#include "packing/exact/frontier_dp.h"

enum {
    /* The dynamic program keeps its turn whatever it gains in so many rounds, if they are short. */
    EAGER_ROUNDS = 7,
    EAGER_TICKS = 30000000,
    MAX_WIDTH = 1 << 24,
    PRICING_TURNS = 4,
    FOREST_TURNS = 8
};

typedef struct {
    Proof *proof;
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
static uint64_t branching_turn(const Proof *proof, const Incumbent *incumbent, bool alone,
                               uint64_t ticks) {
    uint32_t count = proof->graph->items.count;
    if (alone || count <= TINY_GRAPH)
        return 16 * ticks;
    bool is_close = proof->branches && branch_bound(proof->branches) - incumbent->value <=
                                           2 * (incumbent->bound - incumbent->value);
    if (count <= SMALL_GRAPH && is_close)
        return proof->round > 2 ? 16 * ticks : ticks;
    return is_close ? ticks / 2 : ticks / 8;
}

static bool run_branching(const Round *round) {
    Proof *proof = round->proof;
    Budget *budget = &round->solver->budget;
    uint64_t count = proof->graph->items.count,
             turn = branching_turn(proof, round->incumbent, is_alone(round), round->ticks);
    if (count > MAX_BRANCH_ITEMS && is_alone(round))
        return context_fail(
            budget->context,
            "method 'branch_and_bound' does not apply: %u alternatives hang together "
            "after the reductions, and its limit is %d. Leave out method",
            proof->graph->items.count, MAX_BRANCH_ITEMS);
    if (!proof->branches && !is_alone(round) && (count > MAX_BRANCH_ITEMS || count * count > turn))
        return true;
    proof->latest = TECHNIQUE_BRANCH_AND_BOUND;
    if (!proof->branches)
        proof->branches = branch_create(&proof->pool, proof->graph, budget);
    Budget share = budget_lend(budget, turn);
    if (proof->branches)
        branch_run(proof->branches, round->incumbent, &share);
    budget_return(budget, &share);
    return context_ok(budget->context);
}

/* A round of prices is never cut short; what it takes too much is owed to the next turn. */
static bool run_pricing(const Round *round) {
    Proof *proof = round->proof;
    Solver *solver = round->solver;
    Prices *prices = &proof->prices;
    uint64_t turn = PRICING_TURNS * round->ticks;
    if (!prices->relaxation.pool && !prices_create(prices, &proof->pool, proof->graph))
        return false;
    while (proof->pricing_debt < turn && may_use(round, TECHNIQUE_PRICES) &&
           !proof->forest.is_mature) {
        uint64_t before = solver->budget.left;
        bool was_stalled = prices->is_stalled;
        proof->latest = TECHNIQUE_PRICES;
        if (!prices_improve(prices, round->incumbent, &solver->random, &solver->budget))
            return false;
        if (solver->budget.left)
            proof->pricing_debt += (before - solver->budget.left) * (was_stalled ? 8 : 1);
        if (prices->is_stalled && !was_stalled)
            break;
    }
    proof->pricing_debt = proof->pricing_debt > turn ? proof->pricing_debt - turn : 0;
    return true;
}

/* As wide as the turn allows, going by the last run. */
static bool run_dynamic_program(const Round *round) {
    Proof *proof = round->proof;
    Incumbent *incumbent = round->incumbent;
    bool is_early =
        proof->round < EAGER_ROUNDS && (proof->round <= 1 || round->ticks < EAGER_TICKS);
    bool is_eager = proof->width_helped || is_early || is_alone(round);
    uint64_t turn = is_eager ? round->ticks : round->ticks / 4;
    double growth = lesser((double)turn / (double)(proof->width_cost + 1), 8);
    if (growth < (is_eager ? 1.2 : 2) && (proof->width > 8 || !is_eager))
        return true;
    proof->width = (uint32_t)lesser(greater(proof->width * growth, proof->width + 2), MAX_WIDTH);
    proof->latest = TECHNIQUE_DYNAMIC_PROGRAM;
    Budget share = budget_lend(&round->solver->budget, 4 * round->ticks);
    uint64_t lent = share.left;
    int64_t gap = incumbent->bound - incumbent->value;
    bool ok = dynamic_run(proof->graph, &proof->prices.of_cliques, proof->width, incumbent, &share);
    proof->width_cost = lent - share.left;
    proof->width_helped = incumbent->bound - incumbent->value < gap - gap / 32;
    budget_return(&round->solver->budget, &share);
    return ok;
}

static uint64_t forest_turn(const Proof *proof, const Incumbent *incumbent, bool alone,
                            uint64_t ticks) {
    if (!proof->prices.seeks_cycles)
        return 0;
    if (alone || forest_is_promising(&proof->forest, &proof->prices, incumbent))
        return FOREST_TURNS * ticks;
    return proof->prices.is_stalled || !forest_is_long(&proof->graph->items) ? ticks / 2 : 0;
}

static bool run_forest(const Round *round) {
    Proof *proof = round->proof;
    uint64_t turn = forest_turn(proof, round->incumbent, is_alone(round), round->ticks);
    if (turn)
        proof->latest = TECHNIQUE_BRANCH_AND_CUT;
    return !turn ||
           forest_run(&proof->forest, &proof->prices, round->incumbent, turn, round->solver);
}

uint64_t proof_appetite(const Proof *proof, const Solver *solver, const Incumbent *incumbent) {
    bool alone = solver->method != TECHNIQUE_ANY;
    return 1 + branching_turn(proof, incumbent, alone, 1) +
           (proof->forest.is_mature ? 0 : PRICING_TURNS) + forest_turn(proof, incumbent, alone, 1);
}

bool proof_round(Proof *proof, Solver *solver, Incumbent *incumbent, uint64_t ticks) {
    Round round = {proof, solver, incumbent, ticks};
    proof->pool.context = solver->budget.context;
    proof->latest = TECHNIQUE_GREEDY;
    proof->round++;
    if (may_use(&round, TECHNIQUE_BRANCH_AND_BOUND) && !run_branching(&round))
        return false;
    if (may_use(&round, TECHNIQUE_PRICES) && !run_pricing(&round))
        return false;
    if (may_use(&round, TECHNIQUE_DYNAMIC_PROGRAM) && !run_dynamic_program(&round))
        return false;
    return !may_use(&round, TECHNIQUE_BRANCH_AND_CUT) || run_forest(&round);
}

void proof_free(Proof *proof, Context *context) {
    proof->pool.context = context;
    forest_free(&proof->forest, context);
    pool_clear(&proof->pool);
}
