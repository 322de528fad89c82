#include "packing/exact/frontier_bound.h"

static bool rank_items(Outlook *outlook) {
    const Items *items = &outlook->graph->items;
    const Tariff *tariff = outlook->tariff;
    for (uint32_t item = 0; item < items->count; item++)
        outlook->ranking[item] =
            (Keyed){tariff->best[items->group[item]] - tariff->profit[item], item};
    for (uint32_t group = 0; group < items->group_count; group++) {
        Run all = graph_group(outlook->graph, group);
        if (!sort_by_key(outlook->pool->context, outlook->ranking + all.first, all.end - all.first,
                         sizeof(Keyed)))
            return false;
    }
    return true;
}

static bool order_cliques(Outlook *outlook) {
    uint32_t count = bit_rows_count(&outlook->tariff->sets);
    for (uint32_t i = 0; i < count; i++) {
        BitRow row = bit_rows_get(&outlook->tariff->sets, i);
        uint32_t last = row.place[row.count - 1] * 64 + bit_length(row.bits[row.count - 1]) - 1;
        outlook->by_last[i] = (Keyed){last, i};
    }
    return sort_by_key(outlook->pool->context, outlook->by_last, count, sizeof(Keyed));
}

bool outlook_create(Outlook *outlook, Pool *pool, const Graph *graph, const Tariff *tariff) {
    uint32_t count = graph->items.count;
    *outlook = (Outlook){
        .pool = pool,
        .graph = graph,
        .tariff = tariff,
        .ranking = pool_alloc(pool, count, sizeof(Keyed)),
        .by_last = pool_alloc(pool, bit_rows_count(&tariff->sets), sizeof(Keyed)),
        .rest = tariff->total,
        .blockable = bitset_create(pool, count),
        .slot_of = pool_indices(pool, bitset_words(count)),
        .work = 30 * (uint64_t)count,
    };
    return row_draft_create(&outlook->draft, pool, count) && context_ok(pool->context) &&
           rank_items(outlook) && order_cliques(outlook);
}

static uint32_t first_undecided(const Outlook *outlook) {
    return outlook->graph->items.first[outlook->group];
}

static bool find_words(Outlook *outlook, Run decided) {
    RowDraft *draft = &outlook->draft;
    Indices spare = outlook->earlier_words;
    outlook->earlier_words = outlook->words;
    outlook->words = spare;
    for (size_t i = 0; i < outlook->earlier_words.count; i++) {
        uint32_t word = outlook->earlier_words.at[i];
        row_draft_add_word(draft, word, outlook->blockable[word]);
        outlook->slot_of[word] = NONE;
    }
    for (uint32_t item = decided.first; item < decided.end; item++) {
        row_draft_add_row(draft, graph_rivals(outlook->graph, item));
        outlook->work += 2 * (uint64_t)graph_rivals(outlook->graph, item).count;
    }
    outlook->words.count = 0;
    if (!array_reserve(outlook->pool, &outlook->words, draft->count + 1) ||
        !sort_indices(outlook->pool->context, draft->touched, draft->count))
        return false;
    for (uint32_t i = 0; i < draft->count; i++) {
        uint32_t word = draft->touched[i];
        outlook->blockable[word] = draft->set[word] & range_mask(word, decided.end, NONE);
        draft->set[word] = 0;
        if (outlook->blockable[word]) {
            outlook->slot_of[word] = (uint32_t)outlook->words.count;
            outlook->words.at[outlook->words.count++] = word;
        }
    }
    outlook->work += 100 + 40 * (uint64_t)draft->count;
    draft->count = 0;
    return true;
}

/* A clique's price is lost if all its undecided items are blocked. */
static bool watch_clique(Outlook *outlook, uint32_t clique) {
    BitRow row = bit_rows_get(&outlook->tariff->sets, clique);
    size_t begin = outlook->clique_masks.count;
    outlook->work += 20;
    for (uint32_t i = row.count; i-- > 0;) {
        Word bits = row.bits[i] & range_mask(row.place[i], first_undecided(outlook), NONE);
        outlook->work += 8;
        if (bits & ~outlook->blockable[row.place[i]]) {
            outlook->clique_masks.count = begin;
            return true;
        }
        if (bits && !array_push(outlook->pool, &outlook->clique_masks,
                                (Mask){.bits = bits, .slot = outlook->slot_of[row.place[i]]}))
            return false;
    }
    Mask *first = &outlook->clique_masks.at[begin];
    first->mask_count = (uint32_t)(outlook->clique_masks.count - begin);
    first->amount = outlook->tariff->price.at[clique];
    return true;
}

static bool watch_cliques(Outlook *outlook) {
    uint32_t count = bit_rows_count(&outlook->tariff->sets);
    const Indices *words = &outlook->words;
    int64_t reach = words->count ? ((int64_t)words->at[words->count - 1] + 1) * 64 : 0;
    const Keyed *by_last = outlook->by_last;
    for (; outlook->next_clique < count &&
           by_last[outlook->next_clique].key < first_undecided(outlook);
         outlook->next_clique++)
        outlook->rest -= outlook->tariff->price.at[by_last[outlook->next_clique].index];
    outlook->clique_masks.count = 0;
    for (uint32_t i = outlook->next_clique; i < count && by_last[i].key < reach; i++)
        if (!watch_clique(outlook, by_last[i].index))
            return false;
    return true;
}

/* A group loses as much as its first item that is not blocked, and at most its best profit. The
 * list ends in a mask without bits, which is never blocked. */
static bool watch_group(Outlook *outlook, uint32_t group) {
    Run all = graph_group(outlook->graph, group);
    int64_t last_loss = outlook->tariff->best[group];
    size_t begin = outlook->item_masks.count;
    outlook->work += 20;
    for (uint32_t i = all.first; i < all.end && outlook->ranking[i].key < last_loss; i++) {
        Keyed ranked = outlook->ranking[i];
        Mask mask = {(Word)1 << (ranked.index % 64), outlook->slot_of[ranked.index / 64], 0,
                     ranked.key};
        if (!bitset_has(outlook->blockable, ranked.index))
            last_loss = ranked.key;
        else if (!array_push(outlook->pool, &outlook->item_masks, mask))
            return false;
        outlook->work += 6;
    }
    if (!last_loss) {
        outlook->item_masks.count = begin;
        return true;
    }
    return array_push(outlook->pool, &outlook->item_masks, (Mask){.amount = last_loss}) &&
           array_push(outlook->pool, &outlook->group_ends, (uint32_t)outlook->item_masks.count);
}

static bool watch_groups(Outlook *outlook) {
    const Items *items = &outlook->graph->items;
    uint32_t next_item = 0;
    outlook->item_masks.count = outlook->group_ends.count = 0;
    for (size_t i = 0; i < outlook->words.count; i++) {
        uint32_t word = outlook->words.at[i];
        for (Word left; (left = outlook->blockable[word] & range_mask(word, next_item, NONE));) {
            uint32_t group = items->group[word * 64 + lowest_bit(left)];
            next_item = items->first[group + 1];
            if (!watch_group(outlook, group))
                return false;
        }
    }
    return true;
}

bool outlook_advance(Outlook *outlook) {
    outlook->rest -= outlook->tariff->best[outlook->group];
    return find_words(outlook, graph_group(outlook->graph, outlook->group++)) &&
           watch_cliques(outlook) && watch_groups(outlook);
}

int64_t outlook_loss(Outlook *outlook, const Word *state, int64_t enough) {
    int64_t loss = 0;
    uint64_t work = 10;
    const Mask *mask = outlook->item_masks.at;
    for (size_t i = 0; i < outlook->group_ends.count && loss <= enough; i++, work += 6) {
        for (; state[mask->slot] & mask->bits; work += 2)
            mask++;
        loss += mask->amount;
        mask = outlook->item_masks.at + outlook->group_ends.at[i];
    }
    for (size_t i = 0; i < outlook->clique_masks.count && loss <= enough; work += 4) {
        mask = &outlook->clique_masks.at[i];
        Word open = mask->bits & ~state[mask->slot];
        for (uint32_t k = 1; !open && k < mask->mask_count; k++)
            open = mask[k].bits & ~state[mask[k].slot];
        loss += open ? 0 : mask->amount;
        i += mask->mask_count;
    }
    outlook->work += work;
    return loss;
}
