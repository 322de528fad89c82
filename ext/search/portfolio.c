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
        const Subsolver *subsolver = &portfolio->subsolvers[i];
        uint64_t ticks = portfolio->ticks;
        if (!search_option(solver->budget.context, subsolver->is_on) ||
            (subsolver->turn && !(ticks = subsolver->turn(state, solver, ticks))))
            continue;
        give_turn(subsolver, state, solver, ticks);
        any = true;
    }
    return any;
}

/* A round is charged a little even if all give up at once, so that the search ends. */
bool portfolio_run(Portfolio *portfolio, void *state, Solver *solver) {
    do
        portfolio_advance(portfolio, solver->budget.context);
    while (portfolio_take_turns(portfolio, state, solver) &&
           budget_spend(&solver->budget, portfolio->ticks / 64));
    return context_ok(solver->budget.context);
}
