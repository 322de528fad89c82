#include "dispatch/solve.h"

#include "dispatch/exact/core_guided.h"
#include "dispatch/exact/infeasible_group.h"

bool dispatch_solve(DispatchResult *result, Pool *pool, const JobShop *shop, Solver *solver) {
    Pool scratch = {.context = pool->context};
    CoreGuided *exact = core_guided_create(&scratch, shop);
    result->waits_for = pool_indices(pool, shop->train_count);
    result->solved_by = TECHNIQUE_BRANCH_AND_BOUND;
    if (exact && result->waits_for &&
        (plan_exists(&result->plan) ||
         core_guided_find_plan(exact, &result->plan, &solver->budget)) &&
        core_guided_run(exact, &result->plan, &solver->budget)) {
        result->lower_bound = core_guided_bound(exact);
        solver_report(solver, result->plan.cost, result->lower_bound);
        if (result->lower_bound == NEVER)
            infeasible_group_find(shop, result->waits_for, &solver->budget);
    }
    pool_clear(&scratch);
    return context_ok(pool->context);
}
