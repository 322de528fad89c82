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

static bool is_infeasible(const InfeasibleGroup *group, Budget *budget) {
    Pool pool = {.context = budget->context};
    Subproblem part;
    Cdcl *cdcl = pool_alloc(&pool, 1, sizeof *cdcl);
    bool is_proved = budget_spend(budget, 300 * (uint64_t)job_shop_size(group->shop)) && cdcl &&
                     subproblem_create(&part, &pool, group->shop, group->is_kept) &&
                     cdcl_create(cdcl, &pool, &part.shop) && cdcl_set_all_trains(cdcl) &&
                     cdcl_solve(cdcl, &(BoundLiterals){0}, budget) == VERDICT_NO;
    pool_clear(&pool);
    return is_proved;
}

/* One hard question must not take the budget of all the others. */
static bool drop_trains(InfeasibleGroup *group, uint32_t first, uint32_t end, Budget *budget) {
    keep_trains(group, first, end, false);
    Budget share = budget_lend(budget, budget->left / 4);
    bool can_go = end - first < group->count && is_infeasible(group, &share);
    budget_return(budget, &share);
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

bool infeasible_group_find(const JobShop *shop, uint32_t *waits_for, Budget *budget) {
    Pool pool = {.context = budget->context};
    InfeasibleGroup group = {shop, pool_indices(&pool, shop->train_count), shop->train_count,
                             pool_alloc(&pool, job_shop_size(shop), sizeof(bool))};
    if (group.trains && group.is_kept) {
        for (uint32_t train = 0; train < shop->train_count; train++)
            group.trains[train] = train;
        keep_trains(&group, 0, group.count, true);
        shrink(&group, budget);
        for (uint32_t i = 0; i < group.count; i++)
            waits_for[group.trains[i]] = group.trains[(i + 1) % group.count];
    }
    pool_clear(&pool);
    return context_ok(budget->context);
}
