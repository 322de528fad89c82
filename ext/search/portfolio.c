#include "search/portfolio.h"

#define MOST_TURN_TICKS (UINT64_C(1) << 40)

/* Turns double at first. Long ones grow slowly, since a limit cuts the last one short. */
void portfolio_advance(Portfolio *portfolio, const Context *context) {
    uint64_t ticks = portfolio->ticks;
    bool is_long = ticks >= (uint64_t)search_option(context, OPTION_LONG_TURN) &&
                   ticks >= 8 * portfolio->first_turn;
    uint64_t percent = is_long ? (uint64_t)search_option(context, OPTION_LONG_TURN_GROWTH) : 100;
    if (!portfolio->round++)
        portfolio->ticks = portfolio->first_turn;
    else if (ticks < MOST_TURN_TICKS)
        portfolio->ticks += ticks * percent / 100;
}

static bool goes_on(const Portfolio *portfolio, const void *state, const Solver *solver) {
    return solver->budget.left && context_ok(solver->budget.context) && portfolio->is_open(state);
}

static uint64_t turn_of(const Subsolver *subsolver, const void *state, const Solver *solver,
                        uint64_t ticks) {
    bool is_allowed = !subsolver->methods || solver->method == TECHNIQUE_ANY ||
                      (subsolver->methods >> solver->method & 1);
    if (!is_allowed || !solver_option(solver, subsolver->is_on))
        return 0;
    return subsolver->turn ? subsolver->turn(state, solver, ticks) : ticks;
}

static void give_turn(const Subsolver *subsolver, void *state, Solver *solver, uint64_t ticks) {
    Budget rest = solver->budget;
    solver->budget = budget_lend(&rest, subsolver->may_overrun ? rest.left : ticks);
    subsolver->run(state, solver, ticks);
    budget_return(&rest, &solver->budget);
    solver->budget = rest;
    search_count(rest.context, COUNTER_TURNS, 1);
}

bool portfolio_take_turns(const Portfolio *portfolio, void *state, Solver *solver) {
    bool any = false;
    for (uint32_t i = 0; i < portfolio->count && goes_on(portfolio, state, solver); i++) {
        uint64_t ticks = turn_of(&portfolio->subsolvers[i], state, solver, portfolio->ticks);
        if (ticks)
            give_turn(&portfolio->subsolvers[i], state, solver, ticks);
        any |= ticks > 0;
    }
    return any;
}

uint64_t portfolio_claim(const Portfolio *portfolio, const void *state, const Solver *solver) {
    uint64_t claim = 0;
    for (uint32_t i = 0; i < portfolio->count; i++)
        claim += turn_of(&portfolio->subsolvers[i], state, solver, 1);
    return claim;
}

bool portfolio_is_idle(const Portfolio *portfolio, uint64_t spent) {
    return portfolio->ticks >= MOST_TURN_TICKS && spent < portfolio->ticks / 1024;
}

/* A round is charged a little even if all give up at once, so that the search ends. */