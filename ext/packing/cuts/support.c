#include "packing/cuts/support.h"

#include "base/reals.h"

#define LEAST_SHARE 0.002

bool support_create(Support *support) {
    uint32_t count = support->graph->items.count;
    support->used = bitset_create(&support->pool, count);
    support->near = bitset_create(&support->pool, count);
    if (!support->used || !support->near)
        return false;
    for (uint32_t item = 0; item < count; item++)
        support->used[item / 64] |= (Word)(support->share[item] >= LEAST_SHARE) << item % 64;
    support->work += count;
    return true;
}

void support_begin(Support *support, RowDraft *joinable, uint32_t item, const Word *within) {
    BitRow rivals = graph_rivals(support->graph, item);
    Run siblings = graph_siblings(support->graph, item);
    row_draft_clear(joinable);
    for (uint32_t i = 0; i < rivals.count; i++)
        if (rivals.bits[i] & within[rivals.place[i]])
            row_draft_add_word(joinable, rivals.place[i], rivals.bits[i] & within[rivals.place[i]]);
    for (uint32_t word = siblings.first / 64; word * 64 < siblings.end; word++) {
        Word bits = range_mask(word, siblings.first, siblings.end) & within[word] &
                    ~range_mask(word, item, item + 1);
        if (bits)
            row_draft_add_word(joinable, word, bits);
    }
    support->work += 20 + 3 * (uint64_t)rivals.count + (siblings.end - siblings.first) / 16;
}

void support_narrow(Support *support, RowDraft *joinable, uint32_t item) {
    uint32_t kept = 0;
    support->work += graph_mark_excluded(support->graph, item, support->near) + joinable->count;
    for (uint32_t i = 0; i < joinable->count; i++) {
        uint32_t word = joinable->touched[i];
        joinable->set[word] &= support->near[word];
        joinable->touched[kept] = word;
        kept += joinable->set[word] != 0;
    }
    joinable->count = kept;
    graph_unmark_excluded(support->graph, item, support->near);
}

bool support_queue(Support *support, const RowDraft *items) {
    const uint32_t *group = support->graph->items.group;
    support->queue.count = 0;
    for (uint32_t i = 0; i < items->count; i++) {
        uint32_t word = items->touched[i];
        for (Word left = items->set[word]; left; left &= left - 1) {
            uint32_t item = word * 64 + lowest_bit(left);
            int64_t loss = support->best[group[item]] - support->reduced_cost[item];
            int64_t key = bitset_has(support->used, item)
                              ? -(int64_t)(lesser(support->share[item], 1) * 64) - 1
                              : loss >> (support->shift * 3 / 4);
            if (!array_push(&support->pool, &support->queue, (Keyed){key, item}))
                return false;
        }
    }
    support->work += 20 * support->queue.count;
    return sort_by_key(support->pool.context, support->queue.at, support->queue.count,
                       sizeof(Keyed));
}
