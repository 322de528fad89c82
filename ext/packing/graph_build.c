#include "packing/graph_build.h"

#include "base/integers.h"

typedef struct {
    const Packing *packing;
    Pool pool;
    Budget *budget;
    size_t most_words;
    RowDraft draft;
    BitRows users;  /* by cell */
    uint32_t *leap; /* by cell: up to this later one, every user is in one of the two */
} GraphBuilder;

/* For each cell, the items whose runs begin there, or with `ending` end just before it. */
static bool list_changes(GraphBuilder *builder, bool ending, Lists *changes) {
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
static bool add_users(GraphBuilder *builder, uint32_t cell, List beginning, List ending) {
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

static bool find_users(GraphBuilder *builder) {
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
static bool find_leaps(GraphBuilder *builder) {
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

static uint64_t draft_users(GraphBuilder *builder, Run run) {
    uint64_t work = 0;
    for (uint32_t cell = run.first;; cell = (uint32_t)least(builder->leap[cell], run.end - 1)) {
        BitRow users = bit_rows_get(&builder->users, cell);
        row_draft_add_row(&builder->draft, users);
        work += 6 + users.count;
        if (cell == run.end - 1)
            return work;
    }
}

static bool find_rivals(GraphBuilder *builder, Graph *graph, Pool *pool) {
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
    GraphBuilder builder = {packing, {.context = pool->context}, budget, .most_words = most_words};
    *graph = (Graph){.items = packing->items};
    bool ok = row_draft_create(&builder.draft, &builder.pool, packing->items.count) &&
              find_users(&builder) && find_leaps(&builder) && find_rivals(&builder, graph, pool);
    pool_clear(&builder.pool);
    return ok;
}
