#include "packing/solve.h"

#include "base/integers.h"
#include "packing/cells.h"
#include "packing/decompose/components.h"
#include "packing/decompose/rolling_horizon.h"
#include "packing/lp/subgradient.h"

/* The graph of a window fits whatever its density. A larger packing is tried whole, unless it is so
 * large that finding out would take seconds. */
enum { WINDOW_ITEMS = 32000, MAX_WHOLE_ITEMS = 2000000 };

/* For each run, item and cell: what a few hundred subgradient iterations take, and a few; and what
 * the graph needs to give a better bound than they do. */
enum { SUBGRADIENT_TICKS = 1000, BRIEF_SUBGRADIENT_TICKS = 15, GRAPH_TICKS = 250 };

static bool fill(const Packing *packing, Context *context, Incumbent *incumbent) {
    if (!packing_fill(packing, context, NULL, incumbent->chosen))
        return false;
    incumbent->value = items_weigh(&packing->items, incumbent->chosen);
    return true;
}

static int64_t size_of(const Packing *packing) {
    return (int64_t)packing->first_run[packing->items.count] + packing->items.count +
           packing->cell_count;
}

static bool run_subgradient(Solver *solver, const Packing *packing, int64_t ticks_each,
                            Incumbent *incumbent, Technique *solved_by) {
    if (packing->items.count <= WINDOW_ITEMS || solver->method != TECHNIQUE_ANY ||
        incumbent_is_proved(incumbent))
        return true;
    int64_t ticks = least(budget_remaining(&solver->budget) / 4, ticks_each * size_of(packing));
    Budget share = budget_lend(&solver->budget, (uint64_t)ticks);
    bool ok = subgradient_run(packing, incumbent, &share);
    budget_return(&solver->budget, &share);
    *solved_by = TECHNIQUE_PRICES;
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
    bool tries_whole = packing->items.count <= MAX_WHOLE_ITEMS;
    bool has_plenty =
        tries_whole && budget_remaining(&solver->budget) > GRAPH_TICKS * size_of(packing);
    if (!run_subgradient(solver, packing, has_plenty ? BRIEF_SUBGRADIENT_TICKS : SUBGRADIENT_TICKS,
                         incumbent, solved_by))
        return false;
    if (incumbent_is_proved(incumbent) ||
        (tries_whole && components_solve_packing(solver, packing, incumbent, solved_by)))
        return true;
    if (!context_ok(context) ||
        (has_plenty && !run_subgradient(solver, packing, SUBGRADIENT_TICKS, incumbent, solved_by)))
        return false;
    return !solver->budget.left ||
           rolling_horizon_solve(solver, packing, WINDOW_ITEMS, incumbent, solved_by);
}

bool solve(Solver *solver, const Packing *packing, Incumbent *incumbent, Technique *solved_by) {
    Context *context = solver->budget.context;
    *solved_by = TECHNIQUE_GREEDY;
    if (!fill(packing, context, incumbent))
        return false;
    return incumbent_is_proved(incumbent) || !solver->budget.left ||
           (search(solver, packing, incumbent, solved_by) && fill(packing, context, incumbent));
}
