#include "graph/conflict_graph.h"

#include <string.h>

#include "base/integers.h"
#include "base/sort.h"

typedef struct {
    const uint32_t *group;
    const int64_t *weight;
} ItemOrder;

static int compare_items(const void *left, const void *right, const void *data) {
    const ItemOrder *order = data;
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return order->group[a] != order->group[b] ? order_of(order->group[a], order->group[b])
                                              : order_of(order->weight[b], order->weight[a]);
}

static uint64_t draft_rivals(RowDraft *draft, const Graph *graph, const Subset *subset,
                             uint32_t item) {
    BitRow rivals = graph_rivals(graph, item);
    uint64_t work = 30 + 4 * (uint64_t)rivals.count;
    uint32_t word = 0;
    Word bits = 0; /* gathered first, as neighbours mostly stay in one word */
    for (BitWalk walk = bit_walk(rivals, subset->alive); bit_walk_next(&walk); work += 2) {
        uint32_t rival = subset->new_number[walk.bit];
        if (rival / 64 != word && bits)
            row_draft_add_word(draft, word, bits);
        bits = (rival / 64 == word ? bits : 0) | (Word)1 << (rival % 64);
        word = rival / 64;
    }
    if (bits)
        row_draft_add_word(draft, word, bits);
    return work;
}

static uint32_t partner_of(const Subset *subset, uint32_t item) {
    return subset->partner ? subset->partner[item] : NONE;
}

static bool induce_rivals(Graph *part, Pool *pool, const Graph *graph, const Subset *subset,
                          RowDraft *draft, Budget *budget) {
    for (uint32_t i = 0; i < subset->items.count; i++) {
        uint32_t item = subset->items.at[i], partner = partner_of(subset, item);
        uint64_t work = draft_rivals(draft, graph, subset, item);
        if (partner != NONE)
            work += draft_rivals(draft, graph, subset, partner);
        if (!bit_rows_append(&part->rivals, pool, draft) || !budget_spend(budget, work))
            return false;
    }
    return true;
}

bool graph_induce(Graph *part, Pool *pool, const Graph *graph, const Subset *subset,
                  Budget *budget) {
    List list = subset->items;
    const uint32_t *group = graph->items.group;
    *part = (Graph){0};
    if (!sort_by(pool->context, list.at, list.count, sizeof *list.at, compare_items,
                 &(ItemOrder){group, subset->weight}) ||
        !items_create(&part->items, pool, list.count))
        return false;
    for (uint32_t i = 0; i < list.count; i++) {
        subset->new_number[list.at[i]] = i;
        if (partner_of(subset, list.at[i]) != NONE)
            subset->new_number[partner_of(subset, list.at[i])] = i;
        items_add(&part->items, subset->weight[list.at[i]],
                  !i || group[list.at[i]] != group[list.at[i - 1]]);
    }
    Pool scratch = {.context = pool->context};
    RowDraft draft;
    bool ok = row_draft_create(&draft, &scratch, list.count) &&
              induce_rivals(part, pool, graph, subset, &draft, budget);
    pool_clear(&scratch);
    return ok;
}

/* Moves an item's group from `unseen` to the end of the list. */
static bool reach(Lists *components, Pool *pool, const Graph *graph, Word *unseen, uint32_t item) {
    Run group = graph_siblings(graph, item);
    for (uint32_t i = group.first; (i = bitset_first_in(unseen, i, group.end)) != NONE; i++) {
        bitset_remove(unseen, i);
        if (!lists_add(components, pool, i))
            return false;
    }
    return true;
}

static bool add_component(Lists *components, Pool *pool, const Graph *graph, Word *unseen,
                          uint32_t root) {
    Indices *found = &components->items;
    size_t begin = found->count;
    if (!reach(components, pool, graph, unseen, root))
        return false;
    for (size_t next = begin; next < found->count; next++) {
        BitRow rivals = graph_rivals(graph, found->at[next]);
        for (BitWalk walk = bit_walk(rivals, unseen); bit_walk_next(&walk);)
            if (bitset_has(unseen, walk.bit) && !reach(components, pool, graph, unseen, walk.bit))
                return false;
        if (!context_work(pool->context, 10 + rivals.count))
            return false;
    }
    return sort_indices(pool->context, found->at + begin, found->count - begin) &&
           lists_close(components, pool);
}

bool graph_components(Lists *components, Pool *pool, const Graph *graph, const Word *alive) {
    size_t words = bitset_words(graph->items.count);
    Word *unseen = bitset_create(pool, graph->items.count);
    *components = (Lists){0};
    if (!unseen)
        return false;
    memcpy(unseen, alive, words * sizeof *unseen);
    for (uint32_t root = 0; (root = bitset_next(unseen, words, root)) != NONE;)
        if (!add_component(components, pool, graph, unseen, root))
            return false;
    pool_free(pool, unseen);
    return true;
}
