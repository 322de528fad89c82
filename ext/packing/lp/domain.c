#include "packing/lp/domain.h"

#include "packing/cuts/support.h"
#include "search/progress.h"

/* It may take a pass for each group to finish, and stopping sooner only leaves more open. */
enum { MOST_PASSES = 4 };

bool domain_create(Domain *domain, Pool *pool, const Items *items) {
    *domain = (Domain){bitset_create(pool, items->count), bitset_create(pool, items->group_count)};
    if (!domain->alive || !domain->must_run)
        return false;
    bitset_fill(domain->alive, items->count);
    return true;
}

void domain_copy(Domain *to, const Domain *from, const Items *items) {
    memcpy(to->alive, from->alive, bitset_words(items->count) * sizeof(Word));
    memcpy(to->must_run, from->must_run, bitset_words(items->group_count) * sizeof(Word));
}

uint32_t domain_fix_by_reduced_cost(Domain *domain, const Items *items, const DualBound *dual,
                                    int64_t target) {
    size_t words = bitset_words(items->count);
    uint32_t before = bitset_count_common(domain->alive, domain->alive, words);
    for (uint32_t group = 0; group < items->group_count; group++) {
        int64_t threshold = target - (dual->total - dual->best[group]);
        if (threshold > 0)
            bitset_add(domain->must_run, group);
        for (uint32_t item = items->first[group]; item < items->first[group + 1]; item++)
            domain->alive[item / 64] &=
                ~((Word)(dual->reduced_cost[item] < threshold) << item % 64);
    }
    return before - bitset_count_common(domain->alive, domain->alive, words);
}

typedef enum { UNCHANGED, NARROWED, IMPOSSIBLE } Effect;

static Effect propagate_group(Domain *domain, Support *support, RowDraft *doomed, Run group) {
    uint32_t item = bitset_first_in(domain->alive, group.first, group.end);
    if (item == NONE)
        return IMPOSSIBLE;
    support_begin(support, doomed, item, domain->alive);
    bitset_remove_range(doomed->set, group.first, group.end);
    for (; doomed->count && (item = bitset_first_in(domain->alive, item, group.end)) != NONE;
         item++)
        support_narrow(support, doomed, item);
    for (uint32_t i = 0; i < doomed->count; i++)
        domain->alive[doomed->touched[i]] &= ~doomed->set[doomed->touched[i]];
    return doomed->count ? NARROWED : UNCHANGED;
}

static bool propagate(Domain *domain, Support *support, RowDraft *doomed, Budget *budget) {
    size_t words = bitset_words(support->graph->items.group_count);
    bool has_narrowed = true;
    for (int pass = 0; pass < MOST_PASSES && has_narrowed; pass++) {
        has_narrowed = false;
        for (uint32_t group = 0; (group = bitset_next(domain->must_run, words, group)) != NONE &&
                                 support_spend(support, budget);
             group++) {
            Effect effect =
                propagate_group(domain, support, doomed, graph_group(support->graph, group));
            if (effect == IMPOSSIBLE)
                return false;
            has_narrowed |= effect == NARROWED;
        }
    }
    return context_ok(budget->context);
}

bool domain_propagate(Domain *domain, const Graph *graph, Budget *budget) {
    if (!search_option(budget->context, OPTION_PROPAGATION))
        return true;
    search_count(budget->context, COUNTER_PROPAGATIONS, 1);
    Support support = {{.context = budget->context}, .graph = graph};
    RowDraft doomed;
    support.near = bitset_create(&support.pool, graph->items.count);
    bool ok = support.near && row_draft_create(&doomed, &support.pool, graph->items.count) &&
              propagate(domain, &support, &doomed, budget);
    pool_clear(&support.pool);
    return ok;
}
