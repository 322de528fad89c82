#include "schedule/constraints.h"

#include "base/integers.h"
#include "base/sort.h"
#include "solve/graph.h"

enum { MAX_TERMS = 200000000 };

static bool refuse_size(Context *context) {
    return context_fail(context,
                        "the model has more than the limit of 200 million terms, or 100 million "
                        "pairs. Give a larger delay_step or a smaller max_delay, or split the "
                        "table; formulation = 'cliques' is the smaller one");
}

typedef ARRAY(Run) Runs;

typedef struct {
    Packing *packing;
    Pool *scratch;
    uint32_t *size;    /* by cell */
    Lists beginning;   /* by cell, the runs that begin there */
    uint32_t *item_of; /* by run */
    Indices present;   /* the runs over the current cell */
    Runs common, next; /* the cells that its users all use, and room to narrow them down */
} CliqueWalk;

static int compare_runs(const void *a, const void *b, const void *data) {
    (void)data;
    return order_of(((const Run *)a)->first, ((const Run *)b)->first);
}

static bool index_runs(CliqueWalk *walk) {
    Packing *packing = walk->packing;
    Pool *scratch = walk->scratch;
    const uint32_t *first_run = packing->first_run;
    uint32_t count = first_run[packing->items.count];
    uint32_t *first_cell = pool_alloc(scratch, count, sizeof *first_cell);
    walk->item_of = pool_alloc(scratch, count, sizeof *walk->item_of);
    walk->size = pool_zeroed(scratch, (size_t)packing->cell_count + 1, sizeof *walk->size);
    if (!first_cell || !walk->item_of || !walk->size)
        return false;
    for (uint32_t item = 0; item < packing->items.count; item++) {
        if (!sort_by(scratch->context, packing->runs + first_run[item],
                     first_run[item + 1] - first_run[item], sizeof(Run), compare_runs, NULL))
            return false;
        for (uint32_t run = first_run[item]; run < first_run[item + 1]; run++) {
            walk->item_of[run] = item;
            first_cell[run] = packing->runs[run].first;
            walk->size[packing->runs[run].first]++;
            walk->size[packing->runs[run].end]--;
        }
    }
    for (uint32_t cell = 1; cell < packing->cell_count; cell++)
        walk->size[cell] += walk->size[cell - 1];
    return lists_group(&walk->beginning, scratch, first_cell, count, packing->cell_count);
}

static bool move_to(CliqueWalk *walk, uint32_t cell) {
    Indices *present = &walk->present;
    List beginning = lists_get(&walk->beginning, cell);
    size_t kept = 0;
    for (size_t i = 0; i < present->count; i++)
        if (walk->packing->runs[present->at[i]].end > cell)
            present->at[kept++] = present->at[i];
    present->count = kept;
    for (uint32_t i = 0; i < beginning.count; i++)
        if (!array_push(walk->scratch, present, beginning.at[i]))
            return false;
    return context_work(walk->scratch->context, 10 + 5 * (uint64_t)present->count);
}

static bool has_two_groups(const CliqueWalk *walk) {
    const uint32_t *group = walk->packing->items.group, *present = walk->present.at;
    for (size_t i = 1; i < walk->present.count; i++)
        if (group[walk->item_of[present[i]]] != group[walk->item_of[present[0]]])
            return true;
    return false;
}

/* The first of an item's runs that ends after a cell. */
static uint32_t first_run_past(const Packing *packing, uint32_t item, uint32_t cell) {
    uint32_t low = packing->first_run[item], high = packing->first_run[item + 1];
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (packing->runs[middle].end <= cell)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool narrow_to(CliqueWalk *walk, uint32_t item) {
    const Packing *packing = walk->packing;
    Runs wide = walk->common;
    walk->next.count = 0;
    for (const Run *run = wide.at; run < wide.at + wide.count; run++) {
        for (uint32_t k = first_run_past(packing, item, run->first);
             k < packing->first_run[item + 1] && packing->runs[k].first < run->end; k++) {
            Run both = {(uint32_t)greatest(run->first, packing->runs[k].first),
                        (uint32_t)least(run->end, packing->runs[k].end)};
            if (!array_push(walk->scratch, &walk->next, both))
                return false;
        }
    }
    walk->common = walk->next;
    walk->next = wide;
    return context_work(walk->scratch->context, 20 * (uint64_t)(wide.count + walk->common.count));
}

/* Whether a larger cell, or an equal and earlier one, has all the users. True on failure too. */
static bool is_outdone(CliqueWalk *walk, uint32_t cell) {
    size_t count = walk->present.count;
    walk->common.count = 0;
    if (!array_push(walk->scratch, &walk->common, (Run){0, walk->packing->cell_count}))
        return true;
    /* The users that came first and last have the least in common, so those are taken first. */
    for (size_t i = 0; i < count; i++) {
        if (!narrow_to(walk, walk->item_of[walk->present.at[i % 2 ? count - 1 - i / 2 : i / 2]]))
            return true;
        if (walk->common.count == 1 && walk->common.at[0].end - walk->common.at[0].first == 1)
            return false;
    }
    for (const Run *run = walk->common.at; run < walk->common.at + walk->common.count; run++)
        for (uint32_t other = run->first; other < run->end; other++)
            if (other < cell || walk->size[other] > count ||
                !context_work(walk->scratch->context, 1))
                return true;
    return false;
}

static bool add_users(const CliqueWalk *walk, Lists *rows, Pool *pool) {
    size_t begin = rows->items.count, count = walk->present.count;
    if (begin + count > MAX_TERMS)
        return refuse_size(pool->context);
    for (size_t i = 0; i < count; i++)
        if (!lists_add(rows, pool, walk->item_of[walk->present.at[i]]))
            return false;
    return sort_indices(pool->context, rows->items.at + begin, count) && lists_close(rows, pool);
}

bool constraints_add_cliques(Lists *rows, Pool *pool, Packing *packing, Pool *scratch) {
    CliqueWalk walk = {packing, .scratch = scratch};
    if (!index_runs(&walk))
        return false;
    for (uint32_t cell = 0; cell < packing->cell_count && context_ok(pool->context); cell++)
        if (move_to(&walk, cell) && has_two_groups(&walk) && !is_outdone(&walk, cell))
            add_users(&walk, rows, pool);
    return context_ok(pool->context);
}

static uint64_t count_rivals(const Graph *graph) {
    uint64_t count = 0;
    for (size_t i = 0; i < graph->rivals.bits.count; i++)
        count += bit_count(graph->rivals.bits.at[i]);
    return count;
}

bool constraints_add_pairs(Lists *rows, Pool *pool, Packing *packing, Pool *scratch) {
    Budget budget = budget_start(pool->context, UNLIMITED, UNLIMITED);
    Graph graph;
    if (!graph_build(&graph, scratch, packing, MAX_TERMS / 2, &budget) ||
        count_rivals(&graph) > MAX_TERMS)
        return refuse_size(pool->context); /* an earlier failure stays */
    for (uint32_t item = 0; item < packing->items.count; item++) {
        for (BitWalk walk = bit_walk(graph_rivals(&graph, item), NULL); bit_walk_next(&walk);) {
            if (walk.bit > item && !(lists_add(rows, pool, item) &&
                                     lists_add(rows, pool, walk.bit) && lists_close(rows, pool)))
                return false;
            if (!context_work(pool->context, 5))
                return false;
        }
    }
    return true;
}
