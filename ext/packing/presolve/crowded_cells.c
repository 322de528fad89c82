#include "packing/presolve/crowded_cells.h"

#include "base/integers.h"
#include "base/intern.h"
#include "base/sort.h"

#define SEVERAL (NONE - 1)

typedef struct {
    uint32_t load;
    uint32_t group, busiest; /* of its users: NONE before the first, then theirs or SEVERAL */
} Cell;

typedef struct {
    const Packing *packing;
    Pool pool;
    Cell *cells;
    uint32_t *kind;       /* by item; NONE if it uses no deciding cell */
    uint32_t most_chosen; /* of the items that have a kind */
    Word *can_go_free;    /* the groups with an item that has none */
    Indices kept;
} CellFilter;

static Cell *cell_of(const CellFilter *filter, uint32_t run) {
    return &filter->cells[filter->packing->runs[run].first];
}

static uint32_t agree(uint32_t so_far, uint32_t value) {
    return so_far == NONE || so_far == value ? value : SEVERAL;
}

/* Otherwise the graph is small, and its presolve does more. False also on failure. */
static bool is_crowded(CellFilter *filter, uint32_t crowd) {
    const Packing *packing = filter->packing;
    uint32_t run_count = packing->first_run[packing->items.count], most = 0;
    for (uint32_t run = 0; run < run_count; run++)
        if (packing->runs[run].end - packing->runs[run].first != 1)
            return false;
    filter->cells = pool_alloc(&filter->pool, packing->cell_count, sizeof(Cell));
    if (!filter->cells)
        return false;
    for (uint32_t cell = 0; cell < packing->cell_count; cell++)
        filter->cells[cell] = (Cell){0, NONE, NONE};
    for (uint32_t run = 0; run < run_count; run++)
        most = (uint32_t)greatest(most, ++cell_of(filter, run)->load);
    return context_work(filter->pool.context, 4 * (uint64_t)run_count) && most >= crowd;
}

static uint32_t busiest_cell(const CellFilter *filter, uint32_t item) {
    const Packing *packing = filter->packing;
    const Cell *best = NULL;
    for (uint32_t run = packing->first_run[item]; run < packing->first_run[item + 1]; run++) {
        const Cell *cell = cell_of(filter, run);
        if (!best || cell->load > best->load || (cell->load == best->load && cell < best))
            best = cell;
    }
    return best ? (uint32_t)(best - filter->cells) : NONE;
}

static bool survey_cells(CellFilter *filter) {
    const Packing *packing = filter->packing;
    for (uint32_t item = 0; item < packing->items.count; item++) {
        uint32_t busiest = busiest_cell(filter, item);
        for (uint32_t run = packing->first_run[item]; run < packing->first_run[item + 1]; run++) {
            Cell *cell = cell_of(filter, run);
            cell->group = agree(cell->group, packing->items.group[item]);
            cell->busiest = agree(cell->busiest, busiest);
            if (!context_work(filter->pool.context, 10))
                return false;
        }
    }
    return true;
}

static bool list_deciding(CellFilter *filter, uint32_t item, Indices *deciding) {
    const Packing *packing = filter->packing;
    deciding->count = 0;
    for (uint32_t run = packing->first_run[item]; run < packing->first_run[item + 1]; run++) {
        const Cell *cell = cell_of(filter, run);
        uint32_t number = packing->runs[run].first;
        if (cell->group == SEVERAL && (cell->busiest == SEVERAL || cell->busiest == number) &&
            !array_push(&filter->pool, deciding, number))
            return false;
    }
    return sort_indices(filter->pool.context, deciding->at, deciding->count) &&
           context_work(filter->pool.context, 50 + 10 * deciding->count);
}

/* Two chosen items never have the same busiest cell, so those cells bound their number. */
static bool find_kinds(CellFilter *filter) {
    const Items *items = &filter->packing->items;
    Interner kinds = {.pool = &filter->pool};
    Indices deciding = {0};
    Word *counted = bitset_create(&filter->pool, filter->packing->cell_count);
    filter->kind = pool_indices(&filter->pool, items->count);
    filter->can_go_free = bitset_create(&filter->pool, items->group_count);
    for (uint32_t item = 0; item < items->count; item++) {
        if (!context_ok(filter->pool.context) || !list_deciding(filter, item, &deciding))
            return false;
        if (!deciding.count) {
            bitset_add(filter->can_go_free, items->group[item]);
            continue;
        }
        filter->kind[item] =
            intern(&kinds, (const char *)deciding.at, deciding.count * sizeof *deciding.at);
        uint32_t busiest = busiest_cell(filter, item);
        filter->most_chosen += !bitset_has(counted, busiest);
        bitset_add(counted, busiest);
    }
    return context_ok(filter->pool.context);
}

/* The items of one kind, the heaviest first. A dropped item of a choice is replaced by a kept one
 * whose group is idle: one that has no other item, or one of more groups than the rest of the
 * choice can keep busy. A group that can go free may be busy besides, and does not count. */
static void keep_heaviest(const CellFilter *filter, const Keyed *ranked, size_t count,
                          uint32_t *latest_kind, Word *keeps) {
    const Items *items = &filter->packing->items;
    uint32_t wanted = filter->most_chosen;
    for (size_t i = 0; i < count && wanted; i++) {
        uint32_t item = ranked[i].index, group = items->group[item];
        if (latest_kind[group] == filter->kind[item])
            continue;
        latest_kind[group] = filter->kind[item];
        bitset_add(keeps, item);
        if (items->first[group + 1] - items->first[group] == 1)
            return;
        wanted -= !bitset_has(filter->can_go_free, group);
    }
}

static bool rank_items(CellFilter *filter, Keyed *ranked) {
    const Items *items = &filter->packing->items;
    for (uint32_t item = 0; item < items->count; item++)
        ranked[item] = (Keyed){-items->weight[item], item};
    if (!sort_by_key(filter->pool.context, ranked, items->count, sizeof *ranked))
        return false;
    for (uint32_t i = 0; i < items->count; i++)
        ranked[i].key = filter->kind[ranked[i].index];
    return sort_by_key(filter->pool.context, ranked, items->count, sizeof *ranked);
}

static bool choose_kept(CellFilter *filter) {
    const Items *items = &filter->packing->items;
    Keyed *ranked = pool_alloc(&filter->pool, items->count, sizeof *ranked);
    uint32_t *latest_kind = pool_indices(&filter->pool, items->group_count);
    Word *keeps = bitset_create(&filter->pool, items->count);
    if (!context_ok(filter->pool.context) || !rank_items(filter, ranked))
        return false;
    for (uint32_t first = 0, end; first < items->count && ranked[first].key != NONE; first = end) {
        for (end = first + 1; end < items->count && ranked[end].key == ranked[first].key;)
            end++;
        keep_heaviest(filter, ranked + first, end - first, latest_kind, keeps);
    }
    for (uint32_t item = 0; item < items->count; item++)
        if ((filter->kind[item] == NONE || bitset_has(keeps, item)) &&
            !array_push(&filter->pool, &filter->kept, item))
            return false;
    return context_work(filter->pool.context, 20 * (uint64_t)items->count);
}

static bool solve_kept(CellFilter *filter, Solver *solver, Incumbent *incumbent,
                       Technique *solved_by) {
    const Packing *packing = filter->packing;
    Packing part;
    Incumbent found;
    search_count(filter->pool.context, COUNTER_CROWDED_ITEMS,
                 packing->items.count - filter->kept.count);
    if (!packing_select(&part, &filter->pool, packing, filter->kept.at,
                        (uint32_t)filter->kept.count) ||
        !incumbent_create(&found, &filter->pool, &part.items) ||
        !solve(solver, &part, &found, solved_by))
        return false;
    memset(incumbent->chosen, 0, bitset_words(packing->items.count) * sizeof(Word));
    incumbent_put_back(incumbent, &part.items, filter->kept.at, &found);
    if (!packing_fill(packing, filter->pool.context, NULL, incumbent->chosen))
        return false;
    incumbent->value = items_weigh(&packing->items, incumbent->chosen);
    incumbent_tighten(incumbent, found.bound);
    *solved_by = (Technique)greatest(*solved_by, TECHNIQUE_REDUCTIONS);
    return true;
}

bool crowded_cells_solve(Solver *solver, const Packing *packing, Incumbent *incumbent,
                         Technique *solved_by) {
    Context *context = solver->budget.context;
    CellFilter filter = {packing, .pool.context = context};
    bool has_dropped =
        solver->budget.left && solver_option(solver, OPTION_PRESOLVE_CROWDED_CELLS) &&
        is_crowded(&filter, solver_option(solver, OPTION_CROWDED_CELL)) && survey_cells(&filter) &&
        find_kinds(&filter) && choose_kept(&filter) && filter.kept.count < packing->items.count;
    bool ok = has_dropped && solve_kept(&filter, solver, incumbent, solved_by);
    pool_clear(&filter.pool);
    return has_dropped ? ok : context_ok(context) && solve(solver, packing, incumbent, solved_by);
}
