#include "packing/exact/domain.h"

#include "packing/cuts/support.h"

/* It may take a pass for each group to finish, and stopping sooner only leaves more open. */
enum { MOST_PASSES = 4 };

bool leeway_create(Leeway *leeway, Pool *pool, const Items *items) {
    *leeway = (Leeway){bitset_create(pool, items->count), bitset_create(pool, items->group_count)};
    if (!leeway->alive || !leeway->must_run)
        return false;
    bitset_fill(leeway->alive, items->count);
    return true;
}

void leeway_copy(Leeway *to, const Leeway *from, const Items *items) {
    memcpy(to->alive, from->alive, bitset_words(items->count) * sizeof(Word));
    memcpy(to->must_run, from->must_run, bitset_words(items->group_count) * sizeof(Word));
}

void leeway_reach(Leeway *leeway, const Items *items, const Tariff *tariff, int64_t target) {
    for (uint32_t group = 0; group < items->group_count; group++) {
        int64_t least_profit = target - (tariff->total - tariff->best[group]);
        if (least_profit > 0)
            bitset_add(leeway->must_run, group);
        for (uint32_t item = items->first[group]; item < items->first[group + 1]; item++)
            leeway->alive[item / 64] &= ~((Word)(tariff->profit[item] < least_profit) << item % 64);
    }
}

typedef enum { UNCHANGED, NARROWED, IMPOSSIBLE } Effect;

static Effect propagate_group(Leeway *leeway, Support *support, RowDraft *doomed, Run group) {
    uint32_t item = bitset_first_in(leeway->alive, group.first, group.end);
    if (item == NONE)
        return IMPOSSIBLE;
    support_begin(support, doomed, item, leeway->alive);
    bitset_remove_range(doomed->set, group.first, group.end);
    for (; doomed->count && (item = bitset_first_in(leeway->alive, item, group.end)) != NONE;
         item++)
        support_narrow(support, doomed, item);
    for (uint32_t i = 0; i < doomed->count; i++)
        leeway->alive[doomed->touched[i]] &= ~doomed->set[doomed->touched[i]];
    return doomed->count ? NARROWED : UNCHANGED;
}

static bool propagate(Leeway *leeway, Support *support, RowDraft *doomed, Budget *budget) {
    size_t words = bitset_words(support->graph->items.group_count);
    bool has_narrowed = true;
    for (int pass = 0; pass < MOST_PASSES && has_narrowed; pass++) {
        has_narrowed = false;
        for (uint32_t group = 0; (group = bitset_next(leeway->must_run, words, group)) != NONE &&
                                 support_spend(support, budget);
             group++) {
            Effect effect =
                propagate_group(leeway, support, doomed, graph_group(support->graph, group));
            if (effect == IMPOSSIBLE)
                return false;
            has_narrowed |= effect == NARROWED;
        }
    }
    return context_ok(budget->context);
}

bool leeway_propagate(Leeway *leeway, const Graph *graph, Budget *budget) {
    Support support = {{.context = budget->context}, .graph = graph};
    RowDraft doomed;
    support.near = bitset_create(&support.pool, graph->items.count);
    bool ok = support.near && row_draft_create(&doomed, &support.pool, graph->items.count) &&
              propagate(leeway, &support, &doomed, budget);
    pool_clear(&support.pool);
    return ok;
}
