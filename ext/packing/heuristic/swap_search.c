#include "packing/heuristic/swap_search.h"

#include "base/random.h"
#include "packing/heuristic/blocker_counts.h"
#include "search/progress.h"

enum { MAX_ITEMS = 8192, LEAST_REST = 2, MORE_REST = 10 };

bool swap_search_applies(const Graph *graph) {
    return graph->items.count == graph->items.group_count && graph->items.count <= MAX_ITEMS;
}

/* `ready` has for each item the step from which it may come back. */
static uint32_t longest_out(BlockerCounts *counts, const uint64_t *ready, uint64_t now,
                            int blockers) {
    uint32_t count = counts->graph->items.count, best = NONE;
    uint64_t earliest = now + 1;
    for (uint32_t word = 0; word * 64 < count; word++, counts->work += 3) {
        Word open = blocker_counts_at_most(counts, word, blockers) & ~counts->chosen[word] &
                    range_mask(word, 0, count);
        for (; open; open &= open - 1, counts->work += 3) {
            uint32_t item = word * 64 + lowest_bit(open);
            best = ready[item] < earliest ? item : best;
            earliest = ready[item] < earliest ? ready[item] : earliest;
        }
    }
    return best;
}

static void step(BlockerCounts *counts, uint64_t *ready, uint64_t now, uint32_t kick_interval,
                 uint64_t *random) {
    uint32_t item = longest_out(counts, ready, now, 0);
    if (item == NONE && random_below(random, kick_interval))
        item = longest_out(counts, ready, now, 1);
    if (item == NONE)
        item = longest_out(counts, ready, now, 2);
    if (item == NONE)
        return;
    for (BitWalk walk = bit_walk(graph_rivals(counts->graph, item), counts->chosen);
         bit_walk_next(&walk);) {
        blocker_counts_set(counts, walk.bit, NONE);
        ready[walk.bit] = now + LEAST_REST + random_below(random, MORE_REST);
    }
    blocker_counts_set(counts, item, item);
}

bool swap_search_run(const Graph *graph, Incumbent *found, Budget *budget, uint64_t *random) {
    Pool pool = {.context = budget->context};
    BlockerCounts counts;
    uint64_t *ready = pool_zeroed(&pool, graph->items.count, sizeof *ready);
    bool ok = ready && blocker_counts_create(&counts, &pool, graph);
    uint32_t kick_interval = (uint32_t)search_option(pool.context, OPTION_SWAP_KICK_INTERVAL);
    uint64_t now = 0;
    for (; ok && !incumbent_is_proved(found) && budget_spend(budget, counts.work); now++) {
        counts.work = 40;
        step(&counts, ready, now, kick_interval, random);
        if (counts.value > found->value)
            incumbent_offer(found, &graph->items, counts.chosen, counts.value);
    }
    search_count(pool.context, COUNTER_SWAPS, now);
    pool_clear(&pool);
    return context_ok(budget->context);
}
