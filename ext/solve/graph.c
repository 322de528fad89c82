#include "solve/graph.h"

#include <string.h>

#include "base/integers.h"
#include "base/sort.h"

typedef struct {
    const Packing *packing;
    Pool pool;
    Budget *budget;
    size_t most_words;
    RowDraft draft;
    BitRows users;  /* by cell */
    uint32_t *leap; /* by cell: up to this later one, every user is in one of the two */
} Builder;

/* For each cell, the items whose runs begin there, or with `ending` end just before it. */
static bool list_changes(Builder *builder, bool ending, Lists *changes) {
    const Packing *packing = builder->packing;
    uint32_t count = packing->first_run[packing->items.count], cells = packing->cell_count + 1;
    uint32_t *items = pool_alloc(&builder->pool, count, sizeof *items);
    uint32_t *next = pool_zeroed(&builder->pool, (size_t)cells + 1, sizeof *next);
    if (!items || !next)
        return false;
    for (uint32_t k = 0; k < count; k++) {
        next[(ending ? packing->runs[k].end : packing->runs[k].first) + 1]++;
        if (!context_work(builder->pool.context, 2))
            return false;
    }
    for (uint32_t cell = 0; cell < cells; cell++)
        next[cell + 1] += next[cell];
    for (uint32_t item = 0, k = 0; item < packing->items.count; item++) {
        for (; k < packing->first_run[item + 1]; k++)
            items[next[ending ? packing->runs[k].end : packing->runs[k].first]++] = item;
        if (!budget_spend(builder->budget, 4 * (uint64_t)(k - packing->first_run[item]) + 2))
            return false;
    }
    *changes = (Lists){{items, count, count}, {next, cells, cells}};
    return true;
}

/* An item is added twice because one of its runs can end where the next begins. */
static bool add_users(Builder *builder, uint32_t cell, List beginning, List ending) {
    RowDraft *draft = &builder->draft;
    if (cell)
        row_draft_add_row(draft, bit_rows_get(&builder->users, cell - 1));
    for (uint32_t i = 0; i < beginning.count; i++)
        row_draft_add(draft, beginning.at[i]);
    for (uint32_t i = 0; i < ending.count; i++)
        bitset_remove(draft->set, ending.at[i]);
    for (uint32_t i = 0; i < beginning.count; i++)
        bitset_add(draft->set, beginning.at[i]);
    return budget_spend(builder->budget, 30 + 5 * (uint64_t)(draft->count + beginning.count)) &&
           bit_rows_append(&builder->users, &builder->pool, draft) &&
           builder->users.bits.count <= builder->most_words;
}

static bool find_users(Builder *builder) {
    Lists beginning, ending;
    if (!list_changes(builder, false, &beginning) || !list_changes(builder, true, &ending))
        return false;
    for (uint32_t cell = 0; cell < builder->packing->cell_count; cell++)
        if (!add_users(builder, cell, lists_get(&beginning, cell), lists_get(&ending, cell)))
            return false;
    pool_free(&builder->pool, beginning.items.at);
    pool_free(&builder->pool, ending.items.at);
    return true;
}

/* A leap ends in the last cell of the first run to end among those that begin later. */
static bool find_leaps(Builder *builder) {
    const Packing *packing = builder->packing;
    uint32_t *leap = builder->leap = pool_indices(&builder->pool, packing->cell_count);
    if (!leap)
        return false;
    for (uint32_t k = 0; k < packing->first_run[packing->items.count]; k++) {
        Run run = packing->runs[k];
        if (run.first && run.end - 1 < leap[run.first - 1])
            leap[run.first - 1] = run.end - 1;
    }
    for (uint32_t cell = packing->cell_count; cell-- > 1;)
        leap[cell - 1] = (uint32_t)least(leap[cell - 1], leap[cell]);
    return budget_spend(builder->budget, 2 * (uint64_t)packing->first_run[packing->items.count]);
}

static uint64_t draft_users(Builder *builder, Run run) {
    uint64_t work = 0;
    for (uint32_t cell = run.first;; cell = (uint32_t)least(builder->leap[cell], run.end - 1)) {
        BitRow users = bit_rows_get(&builder->users, cell);
        row_draft_add_row(&builder->draft, users);
        work += 6 + users.count;
        if (cell == run.end - 1)
            return work;
    }
}

static bool find_rivals(Builder *builder, Graph *graph, Pool *pool) {
    const Packing *packing = builder->packing;
    for (uint32_t item = 0; item < packing->items.count; item++) {
        uint64_t work = 30;
        for (uint32_t k = packing->first_run[item]; k < packing->first_run[item + 1]; k++)
            work += draft_users(builder, packing->runs[k]);
        Run siblings = graph_siblings(graph, item);
        for (uint32_t i = 0; i < builder->draft.count; i++) {
            uint32_t word = builder->draft.touched[i];
            builder->draft.set[word] &= ~range_mask(word, siblings.first, siblings.end);
        }
        if (!budget_spend(builder->budget, work + 8 * (uint64_t)builder->draft.count) ||
            !bit_rows_append(&graph->rivals, pool, &builder->draft) ||
            graph->rivals.bits.count > builder->most_words)
            return false;
    }
    return true;
}

bool graph_build(Graph *graph, Pool *pool, const Packing *packing, size_t most_words,
                 Budget *budget) {
    Builder builder = {packing, {.context = pool->context}, budget, .most_words = most_words};
    *graph = (Graph){.items = packing->items};
    bool ok = row_draft_create(&builder.draft, &builder.pool, packing->items.count) &&
              find_users(&builder) && find_leaps(&builder) && find_rivals(&builder, graph, pool);
    pool_clear(&builder.pool);
    return ok;
}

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
