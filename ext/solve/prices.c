#include "solve/prices.h"

#include "base/integers.h"

enum {
    FIRST_ITERATIONS = 40,
    MOST_ITERATIONS = 300,
    STRETCH = 8 /* rounds between two looks at the progress */
};

bool prices_create(Prices *prices, Pool *pool, const Graph *graph) {
    *prices = (Prices){.rounds = 0};
    if (!relaxation_create(&prices->relaxation, pool, graph) ||
        !tariff_create(&prices->of_cliques, pool, &graph->items) ||
        !tariff_create(&prices->with_cycles, pool, &graph->items))
        return false;
    prices->earlier_total = prices->of_cliques.total;
    return true;
}

static void judge_progress(Prices *prices, const Answer *answer) {
    const Tariff *best = prices_best(prices);
    int64_t gain = prices->earlier_total - best->total,
            gap = best->total - (answer->value << best->shift);
    prices->is_stalled = prices->seeks_cycles && gain < gap / 500;
    prices->seeks_cycles |= gain < gap / 8;
    prices->earlier_total = best->total;
}

/* Later rounds iterate longer: fewer rows are new, and the gains are finer. */
bool prices_improve(Prices *prices, Answer *answer, uint64_t *random, Budget *budget) {
    Relaxation *relaxation = &prices->relaxation;
    const Tariff *latest = &relaxation->tariff;
    uint32_t iterations = (uint32_t)least(FIRST_ITERATIONS + prices->rounds / 2, MOST_ITERATIONS);
    if (!relaxation_round(relaxation, iterations, prices->seeks_cycles, random, budget))
        return false;
    Tariff *best = latest->has_cycles ? &prices->with_cycles : &prices->of_cliques;
    if (latest->total < best->total &&
        !tariff_copy(best, relaxation->pool, &relaxation->graph->items, latest))
        return false;
    answer_tighten(answer, best->total >> best->shift);
    if (++prices->rounds % STRETCH == 0)
        judge_progress(prices, answer);
    return true;
}
