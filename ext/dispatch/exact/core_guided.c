#include "dispatch/exact/core_guided.h"

#include "base/integers.h"
#include "dispatch/exact/extraction.h"
#include "search/progress.h"

/* The group whose least cost is being found. */
typedef struct {
    uint32_t sum;    /* its cost node, or NONE */
    int64_t reached; /* the least cost that it is known to have a plan at, or NEVER */
    int64_t step;    /* above its bound, of the next limit to try */
    bool needs_all;  /* trains outside it raise its cost, by what they must do in any plan */
} Exhaustion;

struct CoreGuided {
    Pool *pool;
    const JobShop *whole;
    Subproblem part;
    Cdcl cdcl;
    uint32_t *sum_of;      /* by train: the cost node of its group */
    Keyed *by_time;        /* the trains */
    uint32_t width, first; /* of the window among those */
    Exhaustion exhaustion;
    Indices sums, trains, core;
    BoundLiterals assumptions;
    int64_t *guide;       /* by operation: its start when its train last had a plan */
    int64_t *best_starts; /* by operation of the whole */
    int64_t best_cost;
    int64_t bound;
};

static uint32_t variable_of(const CoreGuided *search, uint32_t sum) {
    return search->cdcl.costs.nodes.at[sum].variable;
}

static int64_t bound_of(const CoreGuided *search, uint32_t sum) {
    return search->cdcl.trail.root.at[2 * (size_t)variable_of(search, sum)];
}

static int64_t first_time(const CoreGuided *search, uint32_t train) {
    const JobShop *shop = &search->part.shop;
    int64_t time = NEVER;
    for (uint32_t i = shop->first_operation[train]; i < shop->first_operation[train + 1]; i++)
        if (job_shop_uses(shop, i).count)
            time = least(time, trail_lower(&search->cdcl.trail, search->cdcl.network.start[i]));
    return time;
}

CoreGuided *core_guided_create(Pool *pool, const JobShop *shop) {
    CoreGuided *search = pool_zeroed(pool, 1, sizeof *search);
    if (!search || !subproblem_create(&search->part, pool, shop, NULL) ||
        !cdcl_create(&search->cdcl, pool, &search->part.shop))
        return NULL;
    search->pool = pool;
    search->whole = shop;
    search->sum_of = pool_indices(pool, shop->train_count);
    search->by_time = pool_alloc(pool, shop->train_count, sizeof(Keyed));
    search->guide = pool_alloc(pool, job_shop_size(&search->part.shop), sizeof(int64_t));
    search->best_starts = pool_alloc(pool, job_shop_size(shop), sizeof(int64_t));
    if (!context_ok(pool->context))
        return NULL;
    for (uint32_t train = 0; train < shop->train_count; train++) {
        search->sum_of[train] = search->cdcl.costs.of_train[train];
        search->by_time[train] = (Keyed){first_time(search, train), train};
    }
    for (uint32_t i = 0; i < job_shop_size(&search->part.shop); i++)
        search->guide[i] = NEVER;
    search->cdcl.branching.guide = search->guide;
    search->best_cost = NEVER;
    search->exhaustion.sum = NONE;
    search->width = (uint32_t)search_option(pool->context, OPTION_DISPATCH_FIRST_WINDOW);
    return sort_by_key(pool->context, search->by_time, shop->train_count, sizeof(Keyed)) ? search
                                                                                         : NULL;
}

static bool has(const Indices *sorted, uint32_t item) {
    uint32_t place = list_search((List){sorted->at, (uint32_t)sorted->count}, item);
    return place < sorted->count && sorted->at[place] == item;
}

/* Makes `sums` the groups of some trains in the order of time, each once. */
static bool list_groups(CoreGuided *search, uint32_t first, uint32_t end) {
    Indices *sums = &search->sums;
    size_t count = sums->count = 0;
    for (uint32_t i = first; i < end; i++)
        if (!array_push(search->pool, sums, search->sum_of[search->by_time[i].index]))
            return false;
    if (!sort_indices(search->pool->context, sums->at, sums->count))
        return false;
    for (size_t i = 0; i < sums->count; i++)
        if (!i || sums->at[i] != sums->at[count - 1])
            sums->at[count++] = sums->at[i];
    sums->count = count;
    return true;
}

/* Brings the trains of the groups in `sums` into play, or all. */
static bool play_groups(CoreGuided *search, bool all) {
    search->trains.count = 0;
    for (uint32_t train = 0; train < search->whole->train_count; train++)
        if ((all || has(&search->sums, search->sum_of[train])) &&
            !array_push(search->pool, &search->trains, train))
            return false;
    search->cdcl.trail.work += 20 * (uint64_t)search->whole->train_count;
    return cdcl_set_trains(&search->cdcl,
                           (List){search->trains.at, (uint32_t)search->trains.count});
}

static void guide_train(CoreGuided *search, uint32_t train, bool by_best) {
    const uint32_t *first = search->part.shop.first_operation;
    for (uint32_t i = first[train]; i < first[train + 1]; i++) {
        uint32_t original = search->part.original.at[i];
        search->guide[i] = !by_best
                               ? trail_lower(&search->cdcl.trail, search->cdcl.network.start[i])
                           : original != NONE ? search->best_starts[original]
                                              : NEVER;
    }
}

/* Limits each group in `sums` to its bound and so much more. */
static Verdict ask(CoreGuided *search, int64_t allowance, Plan *best, Budget *budget) {
    search->assumptions.count = 0;
    for (size_t i = 0; i < search->sums.count; i++) {
        uint32_t sum = search->sums.at[i];
        if (!array_push(search->pool, &search->assumptions,
                        at_most(variable_of(search, sum), bound_of(search, sum) + allowance)))
            return VERDICT_UNKNOWN;
    }
    Verdict verdict = cdcl_solve(&search->cdcl, &search->assumptions, budget);
    if (verdict == VERDICT_YES && search->trains.count == search->whole->train_count &&
        !extraction_offer(&search->cdcl, &search->part, search->whole, best))
        return VERDICT_UNKNOWN;
    return verdict;
}

static void keep_as_guide(CoreGuided *search) {
    for (size_t i = 0; i < search->trains.count; i++)
        guide_train(search, search->trains.at[i], false);
}

static bool read_core(CoreGuided *search) {
    const BoundLiterals *clause = &search->cdcl.analysis.clause;
    search->core.count = 0;
    for (size_t i = 0; i < clause->count; i++)
        if (!array_push(search->pool, &search->core,
                        search->cdcl.trail.roles.at[clause->at[i].view / 2].id))
            return false;
    return sort_indices(search->pool->context, search->core.at, search->core.count);
}

/* Tries briefly to do without each group, since a small core is far easier to exhaust. */
static bool shrink_core(CoreGuided *search, uint64_t ticks, Plan *best, Budget *budget) {
    Indices *core = &search->core;
    for (size_t left_out = 0; core->count > 2 && left_out < core->count && budget->left;) {
        search->sums.count = 0;
        for (size_t i = 0; i < core->count; i++)
            if (i != left_out && !array_push(search->pool, &search->sums, core->at[i]))
                return false;
        Budget share = budget_lend(budget, ticks);
        Verdict verdict =
            play_groups(search, false) ? ask(search, 0, best, &share) : VERDICT_UNKNOWN;
        budget_return(budget, &share);
        if (search->cdcl.is_infeasible || (verdict == VERDICT_NO && !read_core(search)))
            return false;
        left_out += verdict != VERDICT_NO;
    }
    return context_ok(budget->context);
}

static bool join_core(CoreGuided *search, Budget *budget) {
    Indices *core = &search->core;
    if (!cdcl_rest(&search->cdcl, budget))
        return false;
    uint32_t sum = costs_join(&search->cdcl.costs, (List){core->at, (uint32_t)core->count});
    if (sum == NONE)
        return false;
    for (uint32_t train = 0; train < search->whole->train_count; train++)
        if (has(core, search->sum_of[train]))
            search->sum_of[train] = sum;
    search->exhaustion = (Exhaustion){sum, NEVER, 0, core->count == 1};
    search_count(budget->context, COUNTER_DISPATCH_CORES, 1);
    return true;
}

static void next_window(CoreGuided *search) {
    bool is_last = search->first + search->width >= search->whole->train_count;
    search->first = is_last ? 0 : search->first + (search->width + 1) / 2;
    if (is_last && search->width < search->whole->train_count)
        search->width *= 2;
}

static void seek_core(CoreGuided *search, Plan *best, Budget *budget) {
    uint32_t end = (uint32_t)least(search->first + search->width, search->whole->train_count);
    uint64_t before = budget->left;
    if (!list_groups(search, search->first, end) || !play_groups(search, false))
        return;
    branching_rephase(&search->cdcl.branching);
    Verdict verdict = ask(search, 0, best, budget);
    if (verdict == VERDICT_YES) {
        keep_as_guide(search);
        next_window(search);
    } else if (verdict == VERDICT_NO && !search->cdcl.is_infeasible && read_core(search)) {
        uint64_t ticks = before - budget->left +
                         (uint64_t)search_option(budget->context, OPTION_DISPATCH_SHRINKING_TURN);
        if (shrink_core(search, ticks, best, budget))
            join_core(search, budget);
    }
}

/* The best plan for all trains is one for the group too. */
static void reach_by_best(CoreGuided *search) {
    Exhaustion *exhaustion = &search->exhaustion;
    int64_t cost = 0;
    if (search->best_cost == NEVER)
        return;
    for (uint32_t train = 0; train < search->whole->train_count; train++)
        if (search->sum_of[train] == exhaustion->sum)
            cost += plan_train_cost(search->whole, search->best_starts, train);
    if (cost >= exhaustion->reached)
        return;
    exhaustion->reached = cost;
    for (uint32_t train = 0; train < search->whole->train_count; train++)
        if (search->sum_of[train] == exhaustion->sum)
            guide_train(search, train, true);
}

/* The limit rises in steps that double, so the bound grows even where no proof is in reach. */
static void exhaust(CoreGuided *search, Plan *best, Budget *budget) {
    Exhaustion *exhaustion = &search->exhaustion;
    reach_by_best(search);
    int64_t gap = exhaustion->reached - bound_of(search, exhaustion->sum);
    search->sums.count = 0;
    if (gap <= 0) {
        exhaustion->sum = NONE;
        return;
    }
    if (!array_push(search->pool, &search->sums, exhaustion->sum) ||
        !play_groups(search, exhaustion->needs_all))
        return;
    branching_rephase(&search->cdcl.branching);
    Verdict verdict = ask(search, least(exhaustion->step, gap - 1), best, budget);
    if (verdict == VERDICT_NO)
        exhaustion->step = least(2 * exhaustion->step + bound_of(search, exhaustion->sum) / 64 + 1,
                                 MAX_DISPATCH_SUM);
    if (verdict == VERDICT_YES) {
        exhaustion->reached =
            trail_lower(&search->cdcl.trail, variable_of(search, exhaustion->sum));
        keep_as_guide(search);
    }
}

static bool add_up_bounds(CoreGuided *search, Budget *budget) {
    bool is_at_rest = cdcl_rest(&search->cdcl, budget);
    if (search->cdcl.is_infeasible)
        search->bound = NEVER;
    if (!is_at_rest || !list_groups(search, 0, search->whole->train_count))
        return false;
    search->bound = 0;
    for (size_t i = 0; i < search->sums.count; i++)
        search->bound += bound_of(search, search->sums.at[i]);
    return true;
}

/* A train that costs no more than its bound in the best plan may as well start from there. */
static void note_best(CoreGuided *search, const Plan *best) {
    if (best->cost == search->best_cost)
        return;
    plan_starts(best, search->whole, search->best_starts);
    for (uint32_t train = 0; search->best_cost == NEVER && train < search->whole->train_count;
         train++)
        guide_train(search, train, true);
    search->best_cost = best->cost;
    search->cdcl.trail.work += 3 * (uint64_t)job_shop_size(search->whole);
}

bool core_guided_run(CoreGuided *search, Plan *best, Budget *budget) {
    while (add_up_bounds(search, budget) && search->bound < best->cost && budget->left) {
        note_best(search, best);
        if (search->exhaustion.sum != NONE)
            exhaust(search, best, budget);
        else
            seek_core(search, best, budget);
    }
    return context_ok(budget->context);
}

bool core_guided_find_plan(CoreGuided *search, Plan *best, Budget *budget) {
    search->sums.count = 0;
    if (play_groups(search, true))
        ask(search, 0, best, budget);
    add_up_bounds(search, budget);
    return context_ok(budget->context);
}

int64_t core_guided_bound(const CoreGuided *search) {
    return search->bound;
}

bool core_guided_is_stuck(const CoreGuided *search) {
    return search->cdcl.has_given_up;
}
