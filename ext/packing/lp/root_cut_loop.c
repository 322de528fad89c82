#include "packing/lp/root_cut_loop.h"

#include "base/integers.h"

enum {
    THOROUGH_ROUNDS = 8, /* the first, which try every item for a clique */
    STRETCH = 8,         /* rounds between two looks at the progress */
    CALM_EVERY = 24      /* rounds; the last two of them find no cuts, and iterate longer */
};

bool root_cut_loop_create(RootCutLoop *loop, Pool *pool, const Graph *graph) {
    *loop = (RootCutLoop){.rounds = 0};
    if (!relaxation_create(&loop->relaxation, pool, graph) ||
        !dual_bound_create(&loop->of_cliques, pool, &graph->items) ||
        !dual_bound_create(&loop->with_cycles, pool, &graph->items))
        return false;
    loop->earlier_total = loop->of_cliques.total;
    return true;
}

/* Cliques are judged by a stretch, and the whole loop by the rounds from one calm to the next. */
static void judge_progress(RootCutLoop *loop, const Incumbent *incumbent, const Solver *solver) {
    const DualBound *best = root_cut_loop_best(loop);
    int64_t gain = loop->earlier_total - best->total,
            gap = best->total - (incumbent->value << best->shift);
    if (loop->seeks_cycles && loop->rounds % CALM_EVERY)
        return;
    loop->is_stalled = loop->seeks_cycles && loop->rounds > 2 * CALM_EVERY &&
                       gain <= gap / solver_option(solver, OPTION_STALL_DIVISOR);
    loop->seeks_cycles |= gain <= gap / solver_option(solver, OPTION_CLIQUE_GAIN_DIVISOR);
    loop->earlier_total = best->total;
}

/* The prices lag behind the cuts, and a calm round lets them catch up. */
bool root_cut_loop_advance(Relaxation *relaxation, uint32_t round, bool seeks_cycles,
                           Solver *solver) {
    uint32_t most = solver_option(solver, OPTION_ROOT_ITERATIONS);
    int64_t first = solver_option(solver, OPTION_ROOT_FIRST_ITERATIONS);
    uint32_t iterations = (uint32_t)least(first + 2 * (int64_t)round, most);
    SeparationRates rates = {
        round < THOROUGH_ROUNDS ? 100 : solver_option(solver, OPTION_ROOT_CLIQUE_PERCENT),
        seeks_cycles ? solver_option(solver, OPTION_ROOT_CYCLE_PERCENT) : 0};
    search_count(solver->budget.context, COUNTER_ROOT_ROUNDS, 1);
    if ((round + 2) % CALM_EVERY < 2 && round > THOROUGH_ROUNDS)
        return relaxation_solve(relaxation, 3 * iterations, &solver->budget);
    return relaxation_cut(relaxation, rates, solver) &&
           relaxation_solve(relaxation, iterations, &solver->budget);
}

bool root_cut_loop_round(RootCutLoop *loop, Incumbent *incumbent, Solver *solver) {
    Relaxation *relaxation = &loop->relaxation;
    const DualBound *latest = &relaxation->dual;
    if (!root_cut_loop_advance(relaxation, loop->rounds, loop->seeks_cycles, solver))
        return false;
    DualBound *best = latest->has_cycles ? &loop->with_cycles : &loop->of_cliques;
    if (latest->total < best->total &&
        !dual_bound_copy(best, relaxation->pool, &relaxation->graph->items, latest))
        return false;
    incumbent_tighten(incumbent, best->total >> best->shift);
    if (++loop->rounds % STRETCH == 0)
        judge_progress(loop, incumbent, solver);
    return true;
}
