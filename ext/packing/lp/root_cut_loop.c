#include "packing/lp/root_cut_loop.h"

#include "base/integers.h"

enum {
    FIRST_ITERATIONS = 40,
    MOST_ITERATIONS = 100,
    THOROUGH_ROUNDS = 8, /* the first, which try every item for a clique */
    STRETCH = 8,         /* rounds between two looks at the progress */
    CALM_EVERY = 24,     /* rounds; the last two of them find no cuts, and iterate longer */

    /* The part of the gap that a stretch must close for cliques to be enough; and that the rounds
     * from one calm to the next must close for the prices not to have stalled. */
    CLIQUES_CLOSE = 8,
    CYCLES_CLOSE = 150
};

#define CLIQUE_STARTS 0.15
#define CYCLE_STARTS 0.1

bool root_cut_loop_create(RootCutLoop *loop, Pool *pool, const Graph *graph) {
    *loop = (RootCutLoop){.rounds = 0};
    if (!relaxation_create(&loop->relaxation, pool, graph) ||
        !dual_bound_create(&loop->of_cliques, pool, &graph->items) ||
        !dual_bound_create(&loop->with_cycles, pool, &graph->items))
        return false;
    loop->earlier_total = loop->of_cliques.total;
    return true;
}

static void judge_progress(RootCutLoop *loop, const Incumbent *incumbent) {
    const DualBound *best = root_cut_loop_best(loop);
    int64_t gain = loop->earlier_total - best->total,
            gap = best->total - (incumbent->value << best->shift);
    if (loop->seeks_cycles && loop->rounds % CALM_EVERY)
        return;
    loop->is_stalled =
        loop->seeks_cycles && loop->rounds > 2 * CALM_EVERY && gain <= gap / CYCLES_CLOSE;
    loop->seeks_cycles |= gain <= gap / CLIQUES_CLOSE;
    loop->earlier_total = best->total;
}

/* The prices lag behind the cuts, and a calm round lets them catch up. */
static bool run_round(RootCutLoop *loop, uint64_t *random, Budget *budget) {
    uint32_t iterations =
        (uint32_t)least(FIRST_ITERATIONS + 2 * (int64_t)loop->rounds, MOST_ITERATIONS);
    SeparationRates rates = {loop->rounds < THOROUGH_ROUNDS ? 1 : CLIQUE_STARTS,
                             loop->seeks_cycles ? CYCLE_STARTS : 0};
    if ((loop->rounds + 2) % CALM_EVERY < 2 && loop->rounds > THOROUGH_ROUNDS)
        return relaxation_solve(&loop->relaxation, 3 * iterations, budget);
    return relaxation_cut(&loop->relaxation, rates, random, budget) &&
           relaxation_solve(&loop->relaxation, iterations, budget);
}

bool root_cut_loop_round(RootCutLoop *loop, Incumbent *incumbent, uint64_t *random,
                         Budget *budget) {
    Relaxation *relaxation = &loop->relaxation;
    const DualBound *latest = &relaxation->dual;
    if (!run_round(loop, random, budget))
        return false;
    DualBound *best = latest->has_cycles ? &loop->with_cycles : &loop->of_cliques;
    if (latest->total < best->total &&
        !dual_bound_copy(best, relaxation->pool, &relaxation->graph->items, latest))
        return false;
    incumbent_tighten(incumbent, best->total >> best->shift);
    if (++loop->rounds % STRETCH == 0)
        judge_progress(loop, incumbent);
    return true;
}
