#include "solve/breed.h"

#include "base/integers.h"
#include "base/random.h"
#include "solve/anneal.h"
#include "solve/neighbourhood.h"
#include "solve/recombine.h"
#include "solve/swaps.h"

enum {
    FIRST_REGION_SIZE = 16,
    LEAST_REGION_TICKS = 500000,
    MOST_REGION_TICKS = 30000000,
    REGIONS = 200
};

static bool polish(Solver *solver, const Graph *graph, Stock *stock, Answer *answer,
                   uint64_t ticks) {
    Solver inner = {budget_lend(&solver->budget, ticks), TECHNIQUE_ANY,
                    random_next(&solver->random), true};
    int64_t each = least(greatest((int64_t)ticks / REGIONS, LEAST_REGION_TICKS), MOST_REGION_TICKS);
    if (stock->region_size <= 0)
        stock->region_size = FIRST_REGION_SIZE;
    bool ok = neighbourhood_search(&inner, graph, answer, &stock->region_size, (uint64_t)each);
    budget_return(&solver->budget, &inner.budget);
    return ok;
}

static bool solve_among_kept(Solver *solver, const Graph *graph, const Stock *stock, Answer *answer,
                             uint64_t ticks) {
    for (size_t word = 0; word < bitset_words(graph->items.count); word++) {
        stock->all_kept[word] = answer->chosen[word];
        for (size_t i = 0; i < GENERATIONS_KEPT; i++)
            stock->all_kept[word] |= stock->kept[i][word];
    }
    if (!answer_is_proved(answer))
        solve_within(solver, graph, stock->all_kept, answer, ticks);
    return context_ok(solver->budget.context);
}

static bool stock_create(Stock *stock, Pool *pool, uint32_t item_count) {
    for (size_t i = 0; i < GENERATIONS_KEPT; i++)
        stock->kept[i] = bitset_create(pool, item_count);
    stock->all_kept = bitset_create(pool, item_count);
    return context_ok(pool->context);
}

bool breed(Solver *solver, Pool *pool, const Graph *graph, Stock *stock, Answer *answer,
           uint64_t ticks, bool thorough) {
    if (!stock->all_kept && !stock_create(stock, pool, graph->items.count))
        return false;
    Answer child = {stock->kept[stock->generation++ % GENERATIONS_KEPT], 0, answer->bound,
                    answer->granule};
    memset(child.chosen, 0, bitset_words(graph->items.count) * sizeof(Word));
    /* Where annealing is as good as polishing, as on graphs without structure, it gets the time. */
    uint64_t polishing = thorough ? ticks / 4 >> least(stock->idle_polishes, 4) : 0;
    Budget share = budget_lend(&solver->budget, ticks - 3 * polishing);
    bool by_swaps = stock->generation % 2 == 0 && swaps_apply(graph);
    bool ok = (by_swaps ? swaps_search : anneal)(graph, &child, &share, &solver->random);
    budget_return(&solver->budget, &share);
    int64_t annealed = child.value;
    if (!ok || (thorough && !polish(solver, graph, stock, &child, 2 * polishing)) ||
        !recombine(graph, answer, child.chosen, pool->context))
        return false;
    if (thorough)
        stock->idle_polishes = child.value > annealed ? 0 : stock->idle_polishes + 1;
    return !thorough || (solve_among_kept(solver, graph, stock, answer, polishing / 2) &&
                         polish(solver, graph, stock, answer, polishing));
}
