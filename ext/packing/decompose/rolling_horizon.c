#include "packing/decompose/rolling_horizon.h"

#include "base/integers.h"
#include "packing/decompose/components.h"

/* Each pass gives a window four times the work of the last, up to this one. */
enum { MAX_PASSES = 12 };

typedef struct {
    Run items;
    int64_t bound;
    bool is_closed; /* the choice in it is as heavy as its bound */
} Window;

typedef struct {
    Solver *solver;
    const Packing *packing;
    Incumbent *incumbent;
    Technique *solved_by;
    Pool pool;
    ARRAY(Window) windows;
    Word *taken;
    Indices kept;
} Horizon;

/* By group: about how many cells it and later groups share with earlier ones. */
static uint32_t *count_crossings(const Packing *packing, Pool *pool) {
    const Items *items = &packing->items;
    uint32_t *crossings = pool_zeroed(pool, (size_t)items->group_count + 1, sizeof *crossings);
    uint32_t *last_group = pool_indices(pool, packing->cell_count);
    for (uint32_t item = 0; item < items->count && context_ok(pool->context); item++) {
        uint32_t group = items->group[item];
        for (uint32_t k = 2 * packing->first_run[item]; k < 2 * packing->first_run[item + 1]; k++) {
            uint32_t *last =
                &last_group[k % 2 ? packing->runs[k / 2].end - 1 : packing->runs[k / 2].first];
            if (*last != NONE) {
                crossings[*last + 1]++;
                crossings[group + 1]--;
            }
            *last = group;
            context_work(pool->context, 4);
        }
    }
    for (uint32_t group = 0; context_ok(pool->context) && group < items->group_count; group++)
        crossings[group + 1] += crossings[group];
    pool_free(pool, last_group);
    return context_ok(pool->context) ? crossings : NULL;
}

/* A cut that nothing crosses is taken wherever it is, and another only in the second half. */
static uint32_t find_end(const Items *items, const uint32_t *crossings, uint32_t first,
                         uint32_t most_items) {
    uint32_t best = first + 1;
    for (uint32_t end = best + 1;
         end <= items->group_count && items->first[end] - items->first[first] <= most_items; end++)
        if (crossings[end] <= crossings[best] ||
            (crossings[best] && items->first[best] - items->first[first] < most_items / 2))
            best = end;
    return best;
}

static bool cut_windows(Horizon *horizon, uint32_t most_items) {
    const Items *items = &horizon->packing->items;
    const uint32_t *crossings = count_crossings(horizon->packing, &horizon->pool);
    for (uint32_t first = 0, end; crossings && first < items->group_count; first = end) {
        end = find_end(items, crossings, first, most_items);
        Window window = {.items = {items->first[first], items->first[end]}};
        for (uint32_t group = first; group < end; group++)
            window.bound += items->weight[items->first[group]];
        if (!array_push(&horizon->pool, &horizon->windows, window) ||
            !context_work(horizon->pool.context, most_items))
            return false;
    }
    return crossings != NULL;
}

/* Solves the kept items, from what is chosen of them. Returns their bound, or -1 on failure. */
static int64_t solve_kept(Horizon *horizon, uint64_t ticks, bool takes_result) {
    Solver *solver = horizon->solver, inner = solver_lend(solver, ticks);
    Pool pool = {.context = horizon->pool.context};
    Packing part;
    Incumbent found = {.bound = -1};
    Technique solved_by = TECHNIQUE_GREEDY;
    search_count(pool.context, COUNTER_WINDOWS, 1);
    if (packing_select(&part, &pool, horizon->packing, horizon->kept.at,
                       (uint32_t)horizon->kept.count) &&
        incumbent_restrict(&found, &pool, &part.items, horizon->kept.at,
                           horizon->incumbent->chosen)) {
        components_solve_packing(&inner, &part, &found, &solved_by);
        if (takes_result && context_ok(pool.context))
            incumbent_put_back(horizon->incumbent, &part.items, horizon->kept.at, &found);
    }
    *horizon->solved_by = (Technique)greatest(*horizon->solved_by, solved_by);
    budget_return(&solver->budget, &inner.budget);
    pool_clear(&pool);
    return context_ok(pool.context) ? found.bound : -1;
}

/* Takes or releases the cells of what is chosen in a range, and returns its weight. */
static int64_t mark_chosen(Horizon *horizon, Run items, bool taken) {
    int64_t weight = 0;
    for (uint32_t item = items.first;
         (item = bitset_first_in(horizon->incumbent->chosen, item, items.end)) != NONE; item++) {
        (taken ? cells_take : cells_release)(horizon->taken, horizon->packing, item);
        weight += horizon->packing->items.weight[item];
    }
    return weight;
}

/* False also if the budget ends. */
static bool keep_items(Horizon *horizon, Run items, bool only_free) {
    const Packing *packing = horizon->packing;
    horizon->kept.count = 0;
    if (!array_reserve(&horizon->pool, &horizon->kept, items.end - items.first))
        return false;
    for (uint32_t item = items.first; item < items.end; item++) {
        if (only_free && !budget_spend(&horizon->solver->budget, cells_extra_work(packing, item)))
            return false;
        if (!only_free || cells_are_free(horizon->taken, packing, item))
            horizon->kept.at[horizon->kept.count++] = item;
    }
    budget_spend(&horizon->solver->budget,
                 8 * (uint64_t)(packing->first_run[items.end] - packing->first_run[items.first]) +
                     packing->cell_count / 32);
    return true;
}

/* Returns the bound of the items that fit the rest of the choice. */
static int64_t improve_range(Horizon *horizon, Run items, uint64_t ticks, int64_t *weight) {
    mark_chosen(horizon, items, false);
    int64_t bound = keep_items(horizon, items, true) ? solve_kept(horizon, ticks, true) : -1;
    *weight = mark_chosen(horizon, items, true);
    return bound;
}

static bool improve_window(Horizon *horizon, Window *window, uint64_t ticks, bool wants_bound) {
    int64_t weight, bound = improve_range(horizon, window->items, ticks, &weight);
    if (bound >= 0 && horizon->kept.count < window->items.end - window->items.first)
        bound = wants_bound && keep_items(horizon, window->items, false)
                    ? solve_kept(horizon, ticks, false)
                    : -1;
    if (bound >= 0)
        window->bound = least(window->bound, bound);
    window->is_closed = weight >= window->bound;
    return context_ok(horizon->pool.context);
}

/* From the middle of one window to that of the next, so that no cut stays a border for good. */
static void improve_seam(Horizon *horizon, const Window *before, const Window *after,
                         uint64_t ticks) {
    const Items *items = &horizon->packing->items;
    uint32_t from = items->group[(before->items.first + before->items.end) / 2];
    uint32_t to = items->group[(after->items.first + after->items.end) / 2];
    int64_t weight;
    if (from < to && !(before->is_closed && after->is_closed))
        improve_range(horizon, (Run){items->first[from], items->first[to]}, ticks, &weight);
}

/* The first pass leaves out the work that only gives a bound. */
static bool run_pass(Horizon *horizon, uint32_t pass) {
    Budget *budget = &horizon->solver->budget;
    int64_t bound = 0;
    for (size_t i = 0; i < horizon->windows.count; i++) {
        Window *window = &horizon->windows.at[i];
        uint64_t size = window->items.end - window->items.first + 100;
        uint64_t ticks = size * solver_option(horizon->solver, OPTION_WINDOW_TICKS)
                         << 2 * least(pass, MAX_PASSES);
        if (budget->left && !window->is_closed && !improve_window(horizon, window, ticks, pass > 0))
            return false;
        if (budget->left && pass && i)
            improve_seam(horizon, window - 1, window, ticks / 2);
        bound += window->bound;
        solver_report(horizon->solver, horizon->incumbent->value, horizon->incumbent->bound);
    }
    incumbent_tighten(horizon->incumbent, bound);
    return context_ok(horizon->pool.context);
}

bool rolling_horizon_solve(Solver *solver, const Packing *packing, Incumbent *incumbent,
                           Technique *solved_by) {
    Horizon horizon = {solver, packing, incumbent, .pool.context = solver->budget.context};
    horizon.solved_by = solved_by;
    horizon.taken = cells_of_choice(&horizon.pool, packing, incumbent->chosen);
    bool ok = horizon.taken && cut_windows(&horizon, solver_option(solver, OPTION_WINDOW_ITEMS));
    for (uint32_t pass = 0;
         ok && budget_spend(&solver->budget, 1000) && !incumbent_is_proved(incumbent); pass++)
        ok = run_pass(&horizon, pass);
    pool_clear(&horizon.pool);
    return context_ok(horizon.pool.context);
}
