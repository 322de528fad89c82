#include "packing/heuristic/swap_search.h"

#include "base/random.h"
#include "packing/heuristic/blocker_counts.h"

enum { MAX_ITEMS = 8192, STEPS_PER_KICK = 50, LEAST_REST = 2, MORE_REST = 10 };

bool swaps_apply(const Graph *graph) {
    return graph->items.count == graph->items.group_count && graph->items.count <= MAX_ITEMS;
}

/* `ready` has for each item the step from which it may come back. */
static uint32_t longest_out(Tally *tally, const uint64_t *ready, uint64_t now, int blockers) {
    uint32_t count = tally->graph->items.count, best = NONE;
    uint64_t earliest = now + 1;
    for (uint32_t word = 0; word * 64 < count; word++, tally->work += 3) {
        Word open = tally_blocked_at_most(tally, word, blockers) & ~tally->chosen[word] &
                    range_mask(word, 0, count);
        for (; open; open &= open - 1, tally->work += 3) {
            uint32_t item = word * 64 + lowest_bit(open);
            best = ready[item] < earliest ? item : best;
            earliest = ready[item] < earliest ? ready[item] : earliest;
        }
    }
    return best;
}

static void step(Tally *tally, uint64_t *ready, uint64_t now, uint64_t *random) {
    uint32_t item = longest_out(tally, ready, now, 0);
    if (item == NONE && random_below(random, STEPS_PER_KICK))
        item = longest_out(tally, ready, now, 1);
    if (item == NONE)
        item = longest_out(tally, ready, now, 2);
    if (item == NONE)
        return;
    for (BitWalk walk = bit_walk(graph_rivals(tally->graph, item), tally->chosen);
         bit_walk_next(&walk);) {
        tally_set(tally, walk.bit, NONE);
        ready[walk.bit] = now + LEAST_REST + random_below(random, MORE_REST);
    }
    tally_set(tally, item, item);
}

bool swaps_search(const Graph *graph, Incumbent *found, Budget *budget, uint64_t *random) {
    Pool pool = {.context = budget->context};
    Tally tally;
    uint64_t *ready = pool_zeroed(&pool, graph->items.count, sizeof *ready);
    bool ok = ready && tally_create(&tally, &pool, graph);
    for (uint64_t now = 0; ok && !incumbent_is_proved(found) && budget_spend(budget, tally.work);
         now++) {
        tally.work = 40;
        step(&tally, ready, now, random);
        if (tally.value > found->value)
            incumbent_offer(found, &graph->items, tally.chosen, tally.value);
    }
    pool_clear(&pool);
    return context_ok(budget->context);
}
