#include "packing/exact/frontier_bound.h"

static bool rank_items(FrontierBound *frontier) {
    const Items *items = &frontier->graph->items;
    const DualBound *dual = frontier->dual;
    for (uint32_t item = 0; item < items->count; item++)
        frontier->ranking[item] =
            (Keyed){dual->best[items->group[item]] - dual->reduced_cost[item], item};
    for (uint32_t group = 0; group < items->group_count; group++) {
        Run all = graph_group(frontier->graph, group);
        if (!sort_by_key(frontier->pool->context, frontier->ranking + all.first,
                         all.end - all.first, sizeof(Keyed)))
            return false;
    }
    return true;
}

static bool order_cliques(FrontierBound *frontier) {
    uint32_t count = bit_rows_count(&frontier->dual->sets);
    for (uint32_t i = 0; i < count; i++) {
        BitRow row = bit_rows_get(&frontier->dual->sets, i);
        uint32_t last = row.place[row.count - 1] * 64 + bit_length(row.bits[row.count - 1]) - 1;
        frontier->by_last[i] = (Keyed){last, i};
    }
    return sort_by_key(frontier->pool->context, frontier->by_last, count, sizeof(Keyed));
}

bool frontier_bound_create(FrontierBound *frontier, Pool *pool, const Graph *graph,
                           const DualBound *dual) {
    uint32_t count = graph->items.count;
    *frontier = (FrontierBound){
        .pool = pool,
        .graph = graph,
        .dual = dual,
        .ranking = pool_alloc(pool, count, sizeof(Keyed)),
        .by_last = pool_alloc(pool, bit_rows_count(&dual->sets), sizeof(Keyed)),
        .rest = dual->total,
        .blockable = bitset_create(pool, count),
        .slot_of = pool_indices(pool, bitset_words(count)),
        .work = 30 * (uint64_t)count,
    };
    return row_draft_create(&frontier->draft, pool, count) && context_ok(pool->context) &&
           rank_items(frontier) && order_cliques(frontier);
}

static uint32_t first_undecided(const FrontierBound *frontier) {
    return frontier->graph->items.first[frontier->group];
}

static bool find_words(FrontierBound *frontier, Run decided) {
    RowDraft *draft = &frontier->draft;
    Indices spare = frontier->earlier_words;
    frontier->earlier_words = frontier->words;
    frontier->words = spare;
    for (size_t i = 0; i < frontier->earlier_words.count; i++) {
        uint32_t word = frontier->earlier_words.at[i];
        row_draft_add_word(draft, word, frontier->blockable[word]);
        frontier->slot_of[word] = NONE;
    }
    for (uint32_t item = decided.first; item < decided.end; item++) {
        row_draft_add_row(draft, graph_rivals(frontier->graph, item));
        frontier->work += 2 * (uint64_t)graph_rivals(frontier->graph, item).count;
    }
    frontier->words.count = 0;
    if (!array_reserve(frontier->pool, &frontier->words, draft->count + 1) ||
        !sort_indices(frontier->pool->context, draft->touched, draft->count))
        return false;
    for (uint32_t i = 0; i < draft->count; i++) {
        uint32_t word = draft->touched[i];
        frontier->blockable[word] = draft->set[word] & range_mask(word, decided.end, NONE);
        draft->set[word] = 0;
        if (frontier->blockable[word]) {
            frontier->slot_of[word] = (uint32_t)frontier->words.count;
            frontier->words.at[frontier->words.count++] = word;
        }
    }
    frontier->work += 100 + 40 * (uint64_t)draft->count;
    draft->count = 0;
    return true;
}

/* A clique's price is lost if all its undecided items are blocked. */
static bool watch_clique(FrontierBound *frontier, uint32_t clique) {
    BitRow row = bit_rows_get(&frontier->dual->sets, clique);
    size_t begin = frontier->clique_masks.count;
    frontier->work += 20;
    for (uint32_t i = row.count; i-- > 0;) {
        Word bits = row.bits[i] & range_mask(row.place[i], first_undecided(frontier), NONE);
        frontier->work += 8;
        if (bits & ~frontier->blockable[row.place[i]]) {
            frontier->clique_masks.count = begin;
            return true;
        }
        if (bits && !array_push(frontier->pool, &frontier->clique_masks,
                                (Mask){.bits = bits, .slot = frontier->slot_of[row.place[i]]}))
            return false;
    }
    Mask *first = &frontier->clique_masks.at[begin];
    first->mask_count = (uint32_t)(frontier->clique_masks.count - begin);
    first->amount = frontier->dual->price.at[clique];
    return true;
}

static bool watch_cliques(FrontierBound *frontier) {
    uint32_t count = bit_rows_count(&frontier->dual->sets);
    const Indices *words = &frontier->words;
    int64_t reach = words->count ? ((int64_t)words->at[words->count - 1] + 1) * 64 : 0;
    const Keyed *by_last = frontier->by_last;
    for (; frontier->next_clique < count &&
           by_last[frontier->next_clique].key < first_undecided(frontier);
         frontier->next_clique++)
        frontier->rest -= frontier->dual->price.at[by_last[frontier->next_clique].index];
    frontier->clique_masks.count = 0;
    for (uint32_t i = frontier->next_clique; i < count && by_last[i].key < reach; i++)
        if (!watch_clique(frontier, by_last[i].index))
            return false;
    return true;
}

/* A group loses as much as its first item that is not blocked, and at most its best reduced cost.
 * The list ends in a mask without bits, which is never blocked. */
static bool watch_group(FrontierBound *frontier, uint32_t group) {
    Run all = graph_group(frontier->graph, group);
    int64_t last_loss = frontier->dual->best[group];
    size_t begin = frontier->item_masks.count;
    frontier->work += 20;
    for (uint32_t i = all.first; i < all.end && frontier->ranking[i].key < last_loss; i++) {
        Keyed ranked = frontier->ranking[i];
        Mask mask = {(Word)1 << (ranked.index % 64), frontier->slot_of[ranked.index / 64], 0,
                     ranked.key};
        if (!bitset_has(frontier->blockable, ranked.index))
            last_loss = ranked.key;
        else if (!array_push(frontier->pool, &frontier->item_masks, mask))
            return false;
        frontier->work += 6;
    }
    if (!last_loss) {
        frontier->item_masks.count = begin;
        return true;
    }
    return array_push(frontier->pool, &frontier->item_masks, (Mask){.amount = last_loss}) &&
           array_push(frontier->pool, &frontier->group_ends, (uint32_t)frontier->item_masks.count);
}

static bool watch_groups(FrontierBound *frontier) {
    const Items *items = &frontier->graph->items;
    uint32_t next_item = 0;
    frontier->item_masks.count = frontier->group_ends.count = 0;
    for (size_t i = 0; i < frontier->words.count; i++) {
        uint32_t word = frontier->words.at[i];
        for (Word left; (left = frontier->blockable[word] & range_mask(word, next_item, NONE));) {
            uint32_t group = items->group[word * 64 + lowest_bit(left)];
            next_item = items->first[group + 1];
            if (!watch_group(frontier, group))
                return false;
        }
    }
    return true;
}

bool frontier_bound_advance(FrontierBound *frontier) {
    frontier->rest -= frontier->dual->best[frontier->group];
    return find_words(frontier, graph_group(frontier->graph, frontier->group++)) &&
           watch_cliques(frontier) && watch_groups(frontier);
}

int64_t frontier_bound_loss(FrontierBound *frontier, const Word *state, int64_t enough) {
    int64_t loss = 0;
    uint64_t work = 10;
    const Mask *mask = frontier->item_masks.at;
    for (size_t i = 0; i < frontier->group_ends.count && loss <= enough; i++, work += 6) {
        for (; state[mask->slot] & mask->bits; work += 2)
            mask++;
        loss += mask->amount;
        mask = frontier->item_masks.at + frontier->group_ends.at[i];
    }
    for (size_t i = 0; i < frontier->clique_masks.count && loss <= enough; work += 4) {
        mask = &frontier->clique_masks.at[i];
        Word open = mask->bits & ~state[mask->slot];
        for (uint32_t k = 1; !open && k < mask->mask_count; k++)
            open = mask[k].bits & ~state[mask[k].slot];
        loss += open ? 0 : mask->amount;
        i += mask->mask_count;
    }
    frontier->work += work;
    return loss;
}
