#include "dispatch/exact/infeasible_group.h"

#include "base/integers.h"
#include "dispatch/exact/cdcl.h"
#include "dispatch/exact/subproblem.h"

typedef struct {
    const JobShop *shop;
    uint32_t *trains, count;
    bool *is_kept; /* by operation */
} InfeasibleGroup;

static void keep_trains(InfeasibleGroup *group, uint32_t first, uint32_t end, bool is_kept) {
    const uint32_t *first_operation = group->shop->first_operation;
    for (const uint32_t *train = group->trains + first; train < group->trains + end; train++)
        memset(group->is_kept + first_operation[*train], is_kept,
               first_operation[*train + 1] - first_operation[*train]);
}

/* Of the trains that are kept. One hard question must not take the budget of all the others. */
static bool is_infeasible(const InfeasibleGroup *group, Budget *budget) {
    Pool pool = {.context = budget->context};
    Budget share = budget_lend(budget, budget->left / 4);
    Subproblem part;
    Cdcl *cdcl = pool_alloc(&pool, 1, sizeof *cdcl);
    bool is_proved = cdcl && subproblem_create(&part, &pool, group->shop, group->is_kept) &&
                     budget_spend(&share, 300 * (uint64_t)job_shop_size(&part.shop)) &&
                     cdcl_create(cdcl, &pool, &part.shop, NULL) && cdcl_set_all_trains(cdcl) &&
                     cdcl_solve(cdcl, &(BoundLiterals){0}, &share) == VERDICT_NO;
    pool_clear(&pool);
    budget_return(budget, &share);
    budget_spend(budget, 5 * (uint64_t)job_shop_size(group->shop));
    return is_proved;
}

/* For a group that has all trains, the suspects first, and keeps none. */
static void keep_suspects(InfeasibleGroup *group, Budget *budget) {
    for (uint32_t count = 2; count < group->count && budget->left; count *= 2) {
        keep_trains(group, 0, count, true);
        if (is_infeasible(group, budget))
            group->count = count;
    }
    keep_trains(group, 0, group->count, true);
}

static bool drop_trains(InfeasibleGroup *group, uint32_t first, uint32_t end, Budget *budget) {
    keep_trains(group, first, end, false);
    bool can_go = end - first < group->count && is_infeasible(group, budget);
    keep_trains(group, first, end, !can_go);
    if (can_go) {
        memmove(group->trains + first, group->trains + end,
                (group->count - end) * sizeof(uint32_t));
        group->count -= end - first;
    }
    return can_go;
}

static void shrink(InfeasibleGroup *group, Budget *budget) {
    for (uint32_t run = group->count; run > 1;) {
        run = (run + 1) / 2;
        for (uint32_t first = 0; first < group->count && budget->left;)
            if (!drop_trains(group, first, (uint32_t)least(first + run, group->count), budget))
                first += run;
    }
}

static bool list_suspects_first(InfeasibleGroup *group, Pool *pool, const CoreGuided *proof) {
    Keyed *ranks = pool_alloc(pool, group->count, sizeof *ranks);
    if (!ranks)
        return false;
    core_guided_rank_trains(proof, ranks);
    if (!sort_by_key(pool->context, ranks, group->count, sizeof *ranks))
        return false;
    for (uint32_t i = 0; i < group->count; i++)
        group->trains[i] = ranks[i].index;
    return true;
}

bool infeasible_group_find(const JobShop *shop, const CoreGuided *proof, uint32_t *waits_for,
                           Budget *budget) {
    Pool pool = {.context = budget->context};
    InfeasibleGroup group = {shop, pool_indices(&pool, shop->train_count), shop->train_count,
                             pool_zeroed(&pool, job_shop_size(shop), sizeof(bool))};
    if (group.trains && group.is_kept && list_suspects_first(&group, &pool, proof)) {
        keep_suspects(&group, budget);
        shrink(&group, budget);
        bool ok = sort_indices(pool.context, group.trains, group.count);
        for (uint32_t i = 0; ok && i < group.count; i++)
            waits_for[group.trains[i]] = group.trains[(i + 1) % group.count];
    }
    pool_clear(&pool);
    return context_ok(budget->context);
}
