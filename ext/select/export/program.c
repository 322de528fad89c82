#include "select/export/program.h"

#include "base/sort.h"
#include "packing/graph_build.h"

enum { MAX_TERMS = 200000000 };

static bool refuse_size(Context *context) {
    return context_fail(
        context, FAULT_LIMIT,
        "the model has more than the limit of 200 million terms, or 100 million pairs" HINT
        "Give a larger {delay_step} or a smaller {max_delay}, or split the table; {formulation =} "
        "'cliques' is the smaller one");
}

typedef struct {
    Packing *packing;
    Pool *scratch;
    uint32_t *size;    /* by cell */
    Lists beginning;   /* by cell, the runs that begin there */
    uint32_t *item_of; /* by run */
    Indices present;   /* the runs over the current cell */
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

/* The first cell from `cell` on that an item uses, or NONE. */
static uint32_t next_cell_of(const Packing *packing, uint32_t item, uint32_t cell) {
    uint32_t low = packing->first_run[item], high = packing->first_run[item + 1];
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (packing->runs[middle].end <= cell)
            low = middle + 1;
        else
            high = middle;
    }
    return low < packing->first_run[item + 1] ? (uint32_t)greatest(cell, packing->runs[low].first)
                                              : NONE;
}

/* `other` if all the users have it, or else a later cell before which they have none in common.
 * Those that came first and last have the least in common, so they are asked first. */
static uint32_t next_candidate(const CliqueWalk *walk, uint32_t other) {
    size_t count = walk->present.count;
    for (size_t i = 0; i < count && context_work(walk->scratch->context, 10); i++) {
        uint32_t run = walk->present.at[i % 2 ? count - 1 - i / 2 : i / 2];
        uint32_t next = next_cell_of(walk->packing, walk->item_of[run], other);
        if (next != other)
            return next;
    }
    return other;
}

/* Whether a larger cell, or an equal and earlier one, has all the users. */
static bool is_outdone(const CliqueWalk *walk, uint32_t cell) {
    for (uint32_t other = 0; other != NONE && context_ok(walk->scratch->context);) {
        uint32_t next = other == cell ? other + 1 : next_candidate(walk, other);
        if (next == other && (other < cell || walk->size[other] > walk->present.count))
            return true;
        other = next + (next == other);
    }
    return false;
}

static bool moves_to_clique(CliqueWalk *walk, uint32_t cell) {
    return move_to(walk, cell) && has_two_groups(walk) && !is_outdone(walk, cell);
}

/* Counts the terms before any takes memory, unless all the cells together have few enough. */
static bool check_terms(CliqueWalk *walk, uint64_t terms) {
    Context *context = walk->scratch->context;
    uint64_t most = terms;
    for (uint32_t cell = 0; cell < walk->packing->cell_count; cell++)
        most += walk->size[cell];
    for (uint32_t cell = 0;
         most > MAX_TERMS && cell < walk->packing->cell_count && context_ok(context); cell++)
        if (moves_to_clique(walk, cell) && (terms += walk->present.count) > MAX_TERMS)
            return refuse_size(context);
    walk->present.count = 0;
    return context_ok(context);
}

static bool add_users(const CliqueWalk *walk, Lists *rows, Pool *pool) {
    size_t begin = rows->items.count, count = walk->present.count;
    for (size_t i = 0; i < count; i++)
        if (!lists_add(rows, pool, walk->item_of[walk->present.at[i]]))
            return false;
    return sort_indices(pool->context, rows->items.at + begin, count) && lists_close(rows, pool);
}

/* The users of each cell, unless they are of one group or all in another cell, of which the largest
 * and then the first is kept. About O(log r) for each user of each cell, with r runs to an item. */
static bool formulation_add_cliques(Lists *rows, Pool *pool, Packing *packing, Pool *scratch) {
    CliqueWalk walk = {packing, .scratch = scratch};
    if (!index_runs(&walk) || !check_terms(&walk, rows->items.count))
        return false;
    for (uint32_t cell = 0; cell < packing->cell_count && context_ok(pool->context); cell++)
        if (moves_to_clique(&walk, cell))
            add_users(&walk, rows, pool);
    return context_ok(pool->context);
}

/* Refuses before the graph is built if the users of one cell alone make too many pairs. */
static bool check_busiest_cell(Packing *packing, Context *context) {
    Pool pool = {.context = context};
    CliqueWalk walk = {packing, .scratch = &pool};
    const Items *items = &packing->items;
    uint32_t busiest = 0;
    uint64_t terms = 0, users = 0, of_earlier_groups = 0;
    bool ok = index_runs(&walk);
    for (uint32_t cell = 0; ok && cell < packing->cell_count; cell++)
        busiest = walk.size[cell] > walk.size[busiest] ? cell : busiest;
    for (uint32_t item = 0; ok && item < items->count; item++) {
        if (item == items->first[items->group[item]])
            of_earlier_groups = users;
        if (next_cell_of(packing, item, busiest) == busiest) {
            terms += 2 * of_earlier_groups;
            users++;
        }
        ok = context_work(context, 10);
    }
    pool_clear(&pool);
    return ok && (terms <= MAX_TERMS || refuse_size(context));
}

static uint64_t count_rivals(const Graph *graph) {
    uint64_t count = 0;
    for (size_t i = 0; i < graph->rivals.bits.count; i++)
        count += bit_count(graph->rivals.bits.at[i]);
    return count;
}

/* Each two items of different groups that share a cell, once. */
static bool formulation_add_pairs(Lists *rows, Pool *pool, Packing *packing, Pool *scratch) {
    Budget budget = budget_start(pool->context, UNLIMITED, UNLIMITED);
    Graph graph;
    if (!check_busiest_cell(packing, pool->context) ||
        !graph_build(&graph, scratch, packing, MAX_TERMS / 2, &budget) ||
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

static bool add_train_rows(Program *program, Pool *pool, const ReducedProblem *reduced) {
    for (uint32_t train = 0; train < program_closed_row(program); train++) {
        Run all = options_of_train(program->options, train);
        for (uint32_t option = all.first; option < all.end; option++)
            if (!lists_add(&program->rows, pool, option) || !context_work(pool->context, 3))
                return false;
        if (reduced->fixed[train] != NONE || bitset_has(reduced->required, train))
            bitset_add(program->must_run, train);
        if (!lists_close(&program->rows, pool))
            return false;
    }
    return true;
}

static bool add_closed_row(Program *program, Pool *pool, const ReducedProblem *reduced) {
    const Options *options = program->options;
    for (uint32_t option = 0; option < program->variable_count; option++) {
        bool may_run = option < options->count &&
                       (bitset_has(reduced->open, option) || option_path(options, option)->fixed);
        if ((!may_run && !lists_add(&program->rows, pool, option)) ||
            !context_work(pool->context, 3))
            return false;
    }
    return lists_close(&program->rows, pool);
}

/* Every option is an item and every train a group, but only those that are open use cells. */
static bool pack(Packing *packing, Pool *pool, const Options *options,
                 const ReducedProblem *reduced) {
    uint32_t *item_of = pool_alloc(pool, options->count, sizeof *item_of);
    if (!item_of || !items_create(&packing->items, pool, options->count))
        return false;
    for (uint32_t option = 0; option < options->count; option++) {
        item_of[option] = bitset_has(reduced->open, option) ? option : NONE;
        items_add(&packing->items, 0,
                  option == options_of_train(options, option_train(options, option)).first);
    }
    return packing_set_runs(packing, pool, &reduced->layout, item_of);
}

bool program_build(Program *program, Pool *pool, const Problem *problem, Formulation formulation) {
    const Options *options = problem->options;
    *program = (Program){options, options->count ? options->count : 1,
                         .must_run = bitset_create(pool, roster_train_count(options->roster))};
    Pool scratch = {.context = pool->context};
    ReducedProblem reduced;
    Packing packing;
    bool ok = program->must_run && problem_reduce(&reduced, &scratch, problem) &&
              problem_lay_out(&reduced, &scratch, problem) &&
              add_train_rows(program, pool, &reduced) && add_closed_row(program, pool, &reduced) &&
              pack(&packing, &scratch, options, &reduced) &&
              (formulation == FORMULATION_PAIRS ? formulation_add_pairs : formulation_add_cliques)(
                  &program->rows, pool, &packing, &scratch);
    pool_clear(&scratch);
    return ok;
}
