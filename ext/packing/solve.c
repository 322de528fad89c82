#include "packing/solve.h"

#include "base/assert.h"
#include "base/integers.h"
#include "packing/decompose/components.h"
#include "packing/decompose/rolling_horizon.h"
#include "packing/lp/subgradient.h"

/* For each run, item and cell: what the graph needs to beat the bound of the subgradient method. */
enum { GRAPH_TICKS = 250 };

static bool fill(Solver *solver, const Packing *packing, Incumbent *incumbent) {
    if (!packing_fill(packing, solver->budget.context, NULL, incumbent->chosen))
        return false;
    incumbent->value = items_weigh(&packing->items, incumbent->chosen);
    ASSERT(incumbent->value <= incumbent->bound);
    solver_report(solver, incumbent->value, incumbent->bound);
    return true;
}

static int64_t size_of(const Packing *packing) {
    return (int64_t)packing->first_run[packing->items.count] + packing->items.count +
           packing->cell_count;
}

static bool run_subgradient(Solver *solver, const Packing *packing, bool is_brief,
                            Incumbent *incumbent, Technique *solved_by) {
    if (packing->items.count <= solver_option(solver, OPTION_WINDOW_ITEMS) ||
        !solver_option(solver, OPTION_SUBGRADIENT) || solver->method != TECHNIQUE_ANY ||
        incumbent_is_proved(incumbent))
        return true;
    SearchOption ticks_each = is_brief ? OPTION_SUBGRADIENT_BRIEF_TICKS : OPTION_SUBGRADIENT_TICKS;
    int64_t ticks = least(budget_remaining(&solver->budget) / 4,
                          solver_option(solver, ticks_each) * size_of(packing));
    Budget share = budget_lend(&solver->budget, (uint64_t)ticks);
    bool ok = subgradient_run(packing, incumbent, &share);
    budget_return(&solver->budget, &share);
    *solved_by = TECHNIQUE_PRICES;
    solver_report(solver, incumbent->value, incumbent->bound);
    return ok;
}

/* The graph of a large packing may take the whole budget before it gives a bound, so the cells are
 * priced first. Where there is plenty for the graph, whose bounds are better, that is brief. */
static bool search(Solver *solver, const Packing *packing, Incumbent *incumbent,
                   Technique *solved_by) {
    Context *context = solver->budget.context;
    int64_t bound;
    if (!cells_bound(packing, context, &bound))
        return false;
    incumbent_tighten(incumbent, bound);
    bool tries_whole = packing->items.count <= solver_option(solver, OPTION_WHOLE_ITEMS);
    bool has_plenty =
        tries_whole && budget_remaining(&solver->budget) > GRAPH_TICKS * size_of(packing);
    if (!run_subgradient(solver, packing, has_plenty, incumbent, solved_by))
        return false;
    if (incumbent_is_proved(incumbent) ||
        (tries_whole && components_solve_packing(solver, packing, incumbent, solved_by)))
        return true;
    if (!context_ok(context) ||
        (has_plenty && !run_subgradient(solver, packing, false, incumbent, solved_by)))
        return false;
    return !solver->budget.left || rolling_horizon_solve(solver, packing, incumbent, solved_by);
}

bool solve(Solver *solver, const Packing *packing, Incumbent *incumbent, Technique *solved_by) {
    *solved_by = TECHNIQUE_GREEDY;
    if (!fill(solver, packing, incumbent))
        return false;
    return incumbent_is_proved(incumbent) || !solver->budget.left ||
           (search(solver, packing, incumbent, solved_by) && fill(solver, packing, incumbent));
}
