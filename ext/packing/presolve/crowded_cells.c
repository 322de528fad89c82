#include "packing/presolve/crowded_cells.h"

#include "base/integers.h"
#include "base/intern.h"
#include "base/sort.h"
#include "packing/cells.h"

/* Below this, the graph is small and its own reductions do more. */
enum { CROWD = 1000 };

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
} Thinner;

static Cell *cell_of(const Thinner *thinner, uint32_t run) {
    return &thinner->cells[thinner->packing->runs[run].first];
}

static uint32_t agree(uint32_t so_far, uint32_t value) {
    return so_far == NONE || so_far == value ? value : SEVERAL;
}

/* False also on failure. */
static bool is_crowded(Thinner *thinner) {
    const Packing *packing = thinner->packing;
    uint32_t run_count = packing->first_run[packing->items.count], most = 0;
    for (uint32_t run = 0; run < run_count; run++)
        if (packing->runs[run].end - packing->runs[run].first != 1)
            return false;
    thinner->cells = pool_alloc(&thinner->pool, packing->cell_count, sizeof(Cell));
    if (!thinner->cells)
        return false;
    for (uint32_t cell = 0; cell < packing->cell_count; cell++)
        thinner->cells[cell] = (Cell){0, NONE, NONE};
    for (uint32_t run = 0; run < run_count; run++)
        most = (uint32_t)greatest(most, ++cell_of(thinner, run)->load);
    return context_work(thinner->pool.context, 4 * (uint64_t)run_count) && most >= CROWD;
}

static uint32_t busiest_cell(const Thinner *thinner, uint32_t item) {
    const Packing *packing = thinner->packing;
    const Cell *best = NULL;
    for (uint32_t run = packing->first_run[item]; run < packing->first_run[item + 1]; run++) {
        const Cell *cell = cell_of(thinner, run);
        if (!best || cell->load > best->load || (cell->load == best->load && cell < best))
            best = cell;
    }
    return best ? (uint32_t)(best - thinner->cells) : NONE;
}

static bool survey_cells(Thinner *thinner) {
    const Packing *packing = thinner->packing;
    for (uint32_t item = 0; item < packing->items.count; item++) {
        uint32_t busiest = busiest_cell(thinner, item);
        for (uint32_t run = packing->first_run[item]; run < packing->first_run[item + 1]; run++) {
            Cell *cell = cell_of(thinner, run);
            cell->group = agree(cell->group, packing->items.group[item]);
            cell->busiest = agree(cell->busiest, busiest);
            if (!context_work(thinner->pool.context, 10))
                return false;
        }
    }
    return true;
}

static bool list_deciding(Thinner *thinner, uint32_t item, Indices *deciding) {
    const Packing *packing = thinner->packing;
    deciding->count = 0;
    for (uint32_t run = packing->first_run[item]; run < packing->first_run[item + 1]; run++) {
        const Cell *cell = cell_of(thinner, run);
        uint32_t number = packing->runs[run].first;
        if (cell->group == SEVERAL && (cell->busiest == SEVERAL || cell->busiest == number) &&
            !array_push(&thinner->pool, deciding, number))
            return false;
    }
    return sort_indices(thinner->pool.context, deciding->at, deciding->count) &&
           context_work(thinner->pool.context, 50 + 10 * deciding->count);
}

/* Two chosen items never have the same busiest cell, so those cells bound their number. */
static bool find_kinds(Thinner *thinner) {
    const Items *items = &thinner->packing->items;
    Interner kinds = {.pool = &thinner->pool};
    Indices deciding = {0};
    Word *counted = bitset_create(&thinner->pool, thinner->packing->cell_count);
    thinner->kind = pool_indices(&thinner->pool, items->count);
    thinner->can_go_free = bitset_create(&thinner->pool, items->group_count);
    for (uint32_t item = 0; item < items->count; item++) {
        if (!context_ok(thinner->pool.context) || !list_deciding(thinner, item, &deciding))
            return false;
        if (!deciding.count) {
            bitset_add(thinner->can_go_free, items->group[item]);
            continue;
        }
        thinner->kind[item] =
            intern(&kinds, (const char *)deciding.at, deciding.count * sizeof *deciding.at);
        uint32_t busiest = busiest_cell(thinner, item);
        thinner->most_chosen += !bitset_has(counted, busiest);
        bitset_add(counted, busiest);
    }
    return context_ok(thinner->pool.context);
}

/* The items of one kind, the heaviest first. A dropped item of a choice is replaced by a kept one
 * whose group is idle: one that has no other item, or one of more groups than the rest of the
 * choice can keep busy. A group that can go free may be busy besides, and does not count. */
static void keep_heaviest(const Thinner *thinner, const Keyed *ranked, size_t count,
                          uint32_t *latest_kind, Word *keeps) {
    const Items *items = &thinner->packing->items;
    uint32_t wanted = thinner->most_chosen;
    for (size_t i = 0; i < count && wanted; i++) {
        uint32_t item = ranked[i].index, group = items->group[item];
        if (latest_kind[group] == thinner->kind[item])
            continue;
        latest_kind[group] = thinner->kind[item];
        bitset_add(keeps, item);
        if (items->first[group + 1] - items->first[group] == 1)
            return;
        wanted -= !bitset_has(thinner->can_go_free, group);
    }
}

static bool rank_items(Thinner *thinner, Keyed *ranked) {
    const Items *items = &thinner->packing->items;
    for (uint32_t item = 0; item < items->count; item++)
        ranked[item] = (Keyed){-items->weight[item], item};
    if (!sort_by_key(thinner->pool.context, ranked, items->count, sizeof *ranked))
        return false;
    for (uint32_t i = 0; i < items->count; i++)
        ranked[i].key = thinner->kind[ranked[i].index];
    return sort_by_key(thinner->pool.context, ranked, items->count, sizeof *ranked);
}

static bool choose_kept(Thinner *thinner) {
    const Items *items = &thinner->packing->items;
    Keyed *ranked = pool_alloc(&thinner->pool, items->count, sizeof *ranked);
    uint32_t *latest_kind = pool_indices(&thinner->pool, items->group_count);
    Word *keeps = bitset_create(&thinner->pool, items->count);
    if (!context_ok(thinner->pool.context) || !rank_items(thinner, ranked))
        return false;
    for (uint32_t first = 0, end; first < items->count && ranked[first].key != NONE; first = end) {
        for (end = first + 1; end < items->count && ranked[end].key == ranked[first].key;)
            end++;
        keep_heaviest(thinner, ranked + first, end - first, latest_kind, keeps);
    }
    for (uint32_t item = 0; item < items->count; item++)
        if ((thinner->kind[item] == NONE || bitset_has(keeps, item)) &&
            !array_push(&thinner->pool, &thinner->kept, item))
            return false;
    return context_work(thinner->pool.context, 20 * (uint64_t)items->count);
}

static bool solve_kept(Thinner *thinner, Solver *solver, Incumbent *incumbent,
                       Technique *solved_by) {
    const Packing *packing = thinner->packing;
    Packing part;
    Incumbent found;
    if (!packing_select(&part, &thinner->pool, packing, thinner->kept.at,
                        (uint32_t)thinner->kept.count) ||
        !incumbent_create(&found, &thinner->pool, &part.items) ||
        !solve(solver, &part, &found, solved_by))
        return false;
    incumbent_put_back(incumbent->chosen, &part.items, thinner->kept.at, &found);
    if (!packing_fill(packing, thinner->pool.context, NULL, incumbent->chosen))
        return false;
    incumbent->value = items_weigh(&packing->items, incumbent->chosen);
    incumbent_tighten(incumbent, found.bound);
    *solved_by = (Technique)greatest(*solved_by, TECHNIQUE_REDUCTIONS);
    return true;
}

bool crowded_cells_solve(Solver *solver, const Packing *packing, Incumbent *incumbent,
                         Technique *solved_by) {
    Context *context = solver->budget.context;
    Thinner thinner = {packing, .pool.context = context};
    bool is_thinned = solver->budget.left && is_crowded(&thinner) && survey_cells(&thinner) &&
                      find_kinds(&thinner) && choose_kept(&thinner) &&
                      thinner.kept.count < packing->items.count;
    bool ok = is_thinned && solve_kept(&thinner, solver, incumbent, solved_by);
    pool_clear(&thinner.pool);
    return is_thinned ? ok : context_ok(context) && solve(solver, packing, incumbent, solved_by);
}
