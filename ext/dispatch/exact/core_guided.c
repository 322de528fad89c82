#include "dispatch/exact/core_guided.h"

#include "base/integers.h"
#include "dispatch/exact/clustering.h"
#include "dispatch/exact/extraction.h"
#include "dispatch/exact/groups.h"
#include "search/progress.h"

enum { FIRST_STEP_SHARE = 64 }; /* a step grows by at least this part of its group's bound */
enum { NEAR_GAP_SHARE = 32 };   /* of the best cost */

/* A group whose least cost is being found. */
typedef struct {
    uint32_t group;
    int64_t reached;   /* the least cost that it is known to have a plan at, or NEVER */
    int64_t step;      /* above its bound, of the next limit to try */
    uint64_t left;     /* ticks, before it is set aside */
    bool needs_window; /* trains outside it raise its cost, by what they must do in any plan */
} Exhaustion;

struct CoreGuided {
    Pool *pool;
    const JobShop *whole;
    ParallelTracks tracks;
    Subproblem part;
    Cdcl cdcl;
    TrainGroups groups;
    uint32_t *order;       /* of the trains */
    uint32_t width, first; /* of the window among those */
    ARRAY(Exhaustion) unfinished;
    uint64_t patience; /* ticks for a group, before it is set aside */
    bool is_slow;
    Indices chosen, core; /* groups */
    BoundLiterals assumptions;
    int64_t *guide;       /* by operation: its start when its train last had a plan */
    int64_t *best_starts; /* by operation of the whole */
    int64_t best_cost;
};

CoreGuided *core_guided_create(Pool *pool, const JobShop *shop) {
    CoreGuided *search = pool_alloc(pool, 1, sizeof *search);
    if (!search)
        return NULL;
    *search =
        (CoreGuided){pool,
                     shop,
                     .width = (uint32_t)search_option(pool->context, OPTION_DISPATCH_FIRST_WINDOW),
                     .patience = (uint64_t)search_option(pool->context, OPTION_DISPATCH_PATIENCE),
                     .best_starts = pool_alloc(pool, job_shop_size(shop), sizeof(int64_t)),
                     .best_cost = NEVER};
    if (!search->best_starts || !parallel_tracks_find(&search->tracks, pool, shop) ||
        !subproblem_create(&search->part, pool, shop, search->tracks.is_kept) ||
        !cdcl_create(&search->cdcl, pool, &search->part.shop, search->tracks.capacity) ||
        !groups_create(&search->groups, &search->cdcl))
        return NULL;
    search->cdcl.branching.guide = search->guide =
        pool_alloc(pool, job_shop_size(&search->part.shop), sizeof(int64_t));
    for (uint32_t i = 0; search->guide && i < job_shop_size(&search->part.shop); i++)
        search->guide[i] = NEVER;
    search->order = clustering_order(&search->cdcl.overlaps);
    return search->guide && search->order ? search : NULL;
}

static void guide_by_best(CoreGuided *search, uint32_t train) {
    const uint32_t *first = search->part.shop.first_operation, *original = search->part.original.at;
    for (uint32_t i = first[train]; i < first[train + 1]; i++)
        search->guide[i] = parallel_tracks_start(&search->tracks, search->best_starts, original[i]);
}

static void guide_by_trail(CoreGuided *search) {
    const Cdcl *cdcl = &search->cdcl;
    const uint32_t *first = search->part.shop.first_operation;
    for (size_t k = 0; k < cdcl->in_play.count; k++)
        for (uint32_t i = first[cdcl->in_play.at[k]]; i < first[cdcl->in_play.at[k] + 1]; i++)
            search->guide[i] = trail_lower(&cdcl->trail, cdcl->network.start[i]);
}

/* Asks for a plan of the trains in play in which no chosen group is over its bound by more than
 * `allowance`. A no leaves a core; where there is no plan at any cost, the answer is unknown. */
static Verdict ask(CoreGuided *search, int64_t allowance, Plan *best, Budget *budget) {
    search->assumptions.count = 0;
    for (size_t i = 0; i < search->chosen.count; i++) {
        uint32_t group = search->chosen.at[i];
        int64_t limit = groups_recount(&search->groups, group) + allowance;
        if (!array_push(search->pool, &search->assumptions,
                        at_most(groups_variable(&search->groups, group), limit)))
            return VERDICT_UNKNOWN;
    }
    Verdict verdict = cdcl_solve(&search->cdcl, &search->assumptions, budget);
    if (verdict == VERDICT_YES && search->cdcl.in_play.count == search->whole->train_count &&
        !extraction_offer(&search->cdcl, &search->part, &search->tracks, search->whole, best))
        return VERDICT_UNKNOWN;
    return search->cdcl.is_infeasible ? VERDICT_UNKNOWN : verdict;
}

/* The clause has its assumptions in the reverse of their order. */
static bool read_core(CoreGuided *search) {
    const BoundLiterals *clause = &search->cdcl.analysis.clause;
    search->core.count = 0;
    for (size_t i = 0, left = clause->count; left && i < search->chosen.count; i++) {
        uint32_t group = search->chosen.at[i];
        if (groups_variable(&search->groups, group) != clause->at[left - 1].view / 2)
            continue;
        left--;
        if (!array_push(search->pool, &search->core, group))
            return false;
    }
    return true;
}

/* In the best plan for all trains, or NEVER. */
static int64_t cost_in_best(const CoreGuided *search, uint32_t group) {
    int64_t cost = search->best_cost == NEVER ? NEVER : 0;
    for (uint32_t train = group; cost != NEVER && train != NONE;
         train = search->groups.next_train[train])
        cost += plan_train_cost(search->whole, search->best_starts, train);
    return cost;
}

static bool is_in_core(const CoreGuided *search, uint32_t size, uint32_t group) {
    uint32_t place = list_search((List){search->core.at, size}, group);
    return place < size && search->core.at[place] == group;
}

static bool core_has_all_hard_groups(const CoreGuided *search) {
    bool has_any = false;
    for (uint32_t group = 0; group < search->whole->train_count; group++) {
        if (search->groups.group_of[group] != group || !search->groups.at[group].is_hard)
            continue;
        if (!is_in_core(search, (uint32_t)search->core.count, group))
            return false;
        has_any = true;
    }
    return has_any;
}

/* Each train that joins a hard group asks for its proof again, and for a new best plan of it. Near
 * the end all join at once: the best plan is then one of the group, and one proof is left. */
static bool widen_core(CoreGuided *search) {
    const TrainGroups *groups = &search->groups;
    uint32_t size = (uint32_t)search->core.count;
    if (search->best_cost - groups->bound > search->best_cost / NEAR_GAP_SHARE ||
        !core_has_all_hard_groups(search))
        return true;
    for (uint32_t group = 0; group < search->whole->train_count; group++)
        if (groups->group_of[group] == group && !is_in_core(search, size, group) &&
            !array_push(search->pool, &search->core, group))
            return false;
    return sort_indices(search->pool->context, search->core.at, search->core.count);
}

static void join_core(CoreGuided *search, Budget *budget) {
    if (!read_core(search) || !widen_core(search) || !cdcl_rest(&search->cdcl, budget))
        return;
    uint32_t group = groups_join(&search->groups, &search->core);
    if (group == NONE)
        return;
    bool needs_window = search->core.count == 1 && search->groups.at[group].was_exhausted;
    if (array_push(search->pool, &search->unfinished,
                   (Exhaustion){group, NEVER, 0, search->patience, needs_window}))
        search_count(budget->context, COUNTER_DISPATCH_CORES, 1);
}

/* Adds the groups of the window's trains to those that are chosen, each once. */
static bool choose_window(CoreGuided *search) {
    Indices *chosen = &search->chosen;
    uint32_t end = (uint32_t)least(search->first + search->width, search->whole->train_count);
    size_t count = 0;
    for (uint32_t i = search->first; i < end; i++) {
        uint32_t group = search->groups.group_of[search->order[i]];
        if (!search->groups.at[group].is_set_aside && !array_push(search->pool, chosen, group))
            return false;
    }
    if (!sort_indices(search->pool->context, chosen->at, chosen->count))
        return false;
    for (size_t i = 0; i < chosen->count; i++)
        if (!i || chosen->at[i] != chosen->at[count - 1])
            chosen->at[count++] = chosen->at[i];
    chosen->count = count;
    return true;
}

/* After the widest, the groups that were set aside get twice as long. */
static void next_window(CoreGuided *search) {
    if (search->first + search->width < search->whole->train_count) {
        search->first += (search->width + 1) / 2;
    } else if (search->first) {
        search->first = 0;
        search->width *= 2;
    } else {
        search->is_slow = true;
        search->patience = (uint64_t)least(2 * (int64_t)search->patience, MAX_DISPATCH_SUM);
        for (size_t i = 0; i < search->unfinished.count; i++)
            search->unfinished.at[i].left = search->patience;
    }
}

static void seek_core(CoreGuided *search, Plan *best, Budget *budget) {
    search->chosen.count = 0;
    if (!choose_window(search) || !groups_play(&search->groups, &search->chosen, true))
        return;
    Verdict verdict = ask(search, 0, best, budget);
    if (verdict == VERDICT_NO)
        join_core(search, budget);
    if (verdict == VERDICT_YES) {
        guide_by_trail(search);
        next_window(search);
    }
}

/* The best plan for all trains is one for the group too. */
static void reach_by_best(CoreGuided *search, Exhaustion *exhaustion) {
    const uint32_t *next = search->groups.next_train;
    int64_t cost = cost_in_best(search, exhaustion->group);
    if (cost >= exhaustion->reached)
        return;
    exhaustion->reached = cost;
    for (uint32_t train = exhaustion->group; train != NONE; train = next[train])
        guide_by_best(search, train);
}

/* Leaves the group as the only one that is chosen. */
static bool play_group(CoreGuided *search, const Exhaustion *exhaustion) {
    search->chosen.count = 0;
    if (!array_push(search->pool, &search->chosen, exhaustion->group) ||
        (exhaustion->needs_window && !choose_window(search)) ||
        !groups_play(&search->groups, &search->chosen, false))
        return false;
    search->chosen.at[0] = exhaustion->group;
    search->chosen.count = 1;
    return true;
}

/* The limit rises in steps that double, so the bound grows even where no proof is in reach. */
static void try_limit(CoreGuided *search, Exhaustion *exhaustion, Plan *best, Budget *budget) {
    TrainGroups *groups = &search->groups;
    int64_t bound = groups->at[exhaustion->group].bound;
    Budget share = budget_lend(budget, exhaustion->left);
    exhaustion->left -= share.left;
    int64_t gap = least(exhaustion->reached - bound, best->cost - groups->bound);
    Verdict verdict = ask(search, least(exhaustion->step, gap - 1), best, &share);
    exhaustion->left += share.left;
    budget_return(budget, &share);
    if (verdict == VERDICT_NO)
        exhaustion->step =
            least(2 * exhaustion->step + bound / FIRST_STEP_SHARE + 1, MAX_DISPATCH_SUM);
    if (verdict == VERDICT_YES) {
        exhaustion->reached =
            trail_lower(&search->cdcl.trail, groups_variable(groups, exhaustion->group));
        guide_by_trail(search);
    }
    groups->at[exhaustion->group].is_hard |= !exhaustion->left;
    if (!exhaustion->left)
        exhaustion->step /= 2;
}

static void exhaust(CoreGuided *search, Exhaustion *exhaustion, Plan *best, Budget *budget) {
    TrainGroup *group = &search->groups.at[exhaustion->group];
    reach_by_best(search, exhaustion);
    group->is_set_aside = groups_recount(&search->groups, exhaustion->group) < exhaustion->reached;
    group->was_exhausted = true;
    if (!group->is_set_aside)
        *exhaustion = search->unfinished.at[--search->unfinished.count];
    else if (play_group(search, exhaustion))
        try_limit(search, exhaustion, best, budget);
}

static void take_step(CoreGuided *search, Plan *best, Budget *budget) {
    size_t place = search->unfinished.count;
    while (place && !search->unfinished.at[place - 1].left)
        place--;
    search->cdcl.trail.work += 200;
    if (place)
        exhaust(search, &search->unfinished.at[place - 1], best, budget);
    else
        seek_core(search, best, budget);
}

static void note_best(CoreGuided *search, const Plan *best) {
    if (best->cost == search->best_cost)
        return;
    plan_starts(best, search->whole, search->best_starts);
    for (uint32_t train = 0; search->best_cost == NEVER && train < search->whole->train_count;
         train++)
        guide_by_best(search, train);
    search->best_cost = best->cost;
    search->cdcl.trail.work += 3 * (uint64_t)job_shop_size(search->whole);
}

static void recount_all(CoreGuided *search) {
    for (uint32_t train = 0; train < search->whole->train_count; train++)
        groups_recount(&search->groups, search->groups.group_of[train]);
    search->cdcl.trail.work += 10 * (uint64_t)search->whole->train_count;
}

bool core_guided_run(CoreGuided *search, Plan *best, Budget *budget) {
    cdcl_rest(&search->cdcl, budget);
    if (!context_ok(budget->context))
        return false;
    recount_all(search);
    while (cdcl_rest(&search->cdcl, budget) && search->groups.bound < best->cost && budget->left) {
        note_best(search, best);
        take_step(search, best, budget);
    }
    if (!context_ok(budget->context))
        return false; /* a group may be only half joined */
    recount_all(search);
    return true;
}

bool core_guided_find_plan(CoreGuided *search, Plan *best, Budget *budget) {
    search->chosen.count = 0;
    if (cdcl_rest(&search->cdcl, budget) && cdcl_set_all_trains(&search->cdcl))
        ask(search, 0, best, budget);
    return context_ok(budget->context);
}

int64_t core_guided_bound(const CoreGuided *search) {
    return search->cdcl.is_infeasible ? NEVER : search->groups.bound;
}

void core_guided_rank_trains(const CoreGuided *search, Keyed *ranks) {
    branching_rank_trains(&search->cdcl.branching, ranks);
}

bool core_guided_is_slow(const CoreGuided *search) {
    return search->is_slow;
}

bool core_guided_is_stuck(const CoreGuided *search) {
    return search->cdcl.has_given_up;
}
