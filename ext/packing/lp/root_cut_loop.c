#include "packing/lp/root_cut_loop.h"

#include "base/integers.h"

enum {
    FIRST_ITERATIONS = 40,
    MOST_ITERATIONS = 100,
    THOROUGH_ROUNDS = 8, /* the first, which try every item for a clique */
    STRETCH = 8,         /* rounds between two looks at the progress */
    CALM_EVERY = 24,     /* rounds; the last two of them find no quotas, and iterate longer */

    /* The part of the gap that a stretch must close for cliques to be enough; and that the rounds
     * from one calm to the next must close for the prices not to have stalled. */
    CLIQUES_CLOSE = 8,
    CYCLES_CLOSE = 150
};

#define CLIQUE_STARTS 0.15
#define CYCLE_STARTS 0.1

bool prices_create(Prices *prices, Pool *pool, const Graph *graph) {
    *prices = (Prices){.rounds = 0};
    if (!relaxation_create(&prices->relaxation, pool, graph) ||
        !tariff_create(&prices->of_cliques, pool, &graph->items) ||
        !tariff_create(&prices->with_cycles, pool, &graph->items))
        return false;
    prices->earlier_total = prices->of_cliques.total;
    return true;
}

static void judge_progress(Prices *prices, const Incumbent *incumbent) {
    const Tariff *best = prices_best(prices);
    int64_t gain = prices->earlier_total - best->total,
            gap = best->total - (incumbent->value << best->shift);
    if (prices->seeks_cycles && prices->rounds % CALM_EVERY)
        return;
    prices->is_stalled =
        prices->seeks_cycles && prices->rounds > 2 * CALM_EVERY && gain <= gap / CYCLES_CLOSE;
    prices->seeks_cycles |= gain <= gap / CLIQUES_CLOSE;
    prices->earlier_total = best->total;
}

/* The prices lag behind the quotas, and a calm round lets them catch up. */
static bool run_round(Prices *prices, uint64_t *random, Budget *budget) {
    uint32_t iterations =
        (uint32_t)least(FIRST_ITERATIONS + 2 * (int64_t)prices->rounds, MOST_ITERATIONS);
    Scrutiny scrutiny = {prices->rounds < THOROUGH_ROUNDS ? 1 : CLIQUE_STARTS,
                         prices->seeks_cycles ? CYCLE_STARTS : 0};
    if ((prices->rounds + 2) % CALM_EVERY < 2 && prices->rounds > THOROUGH_ROUNDS)
        return relaxation_solve(&prices->relaxation, 3 * iterations, budget);
    return relaxation_cut(&prices->relaxation, scrutiny, random, budget) &&
           relaxation_solve(&prices->relaxation, iterations, budget);
}

bool prices_improve(Prices *prices, Incumbent *incumbent, uint64_t *random, Budget *budget) {
    Relaxation *relaxation = &prices->relaxation;
    const Tariff *latest = &relaxation->tariff;
    if (!run_round(prices, random, budget))
        return false;
    Tariff *best = latest->has_cycles ? &prices->with_cycles : &prices->of_cliques;
    if (latest->total < best->total &&
        !tariff_copy(best, relaxation->pool, &relaxation->graph->items, latest))
        return false;
    incumbent_tighten(incumbent, best->total >> best->shift);
    if (++prices->rounds % STRETCH == 0)
        judge_progress(prices, incumbent);
    return true;
}
