#include "solve/errands.h"

#include "base/crew.h"
#include "base/reals.h"

typedef struct {
    Errand errand;
    void *argument;
    Solver *solvers;
} Errands;

static bool run_errand(void *argument, uint32_t index, Context *context) {
    const Errands *errands = argument;
    Solver solver = errands->solvers[index]; /* a copy, so that no two threads write side by side */
    solver.budget.context = context;
    budget_check_clock(&solver.budget);
    bool ok = errands->errand(errands->argument, index, &solver);
    errands->solvers[index].budget.left = solver.budget.left;
    return ok;
}

bool errands_run(Solver *solver, uint32_t count, const uint64_t *claims, Errand errand,
                 void *argument) {
    Pool pool = {.context = solver->budget.context};
    Errands errands = {errand, argument, pool_alloc(&pool, count, sizeof(Solver))};
    if (!errands.solvers)
        return false;
    double all_claims = 0, left = (double)solver->budget.left;
    for (uint32_t i = 0; i < count; i++)
        all_claims += claims ? (double)claims[i] : 1;
    for (uint32_t i = 0; i < count; i++) {
        double part = (claims ? (double)claims[i] : 1) / greater(all_claims, 1);
        errands.solvers[i] = *solver;
        errands.solvers[i].budget =
            budget_lend(&solver->budget, (uint64_t)(left * part) + (part > 0));
        errands.solvers[i].random = random_next(&solver->random);
    }
    bool ok = (solver->is_nested ? crew_run_in_turn : crew_run)(pool.context, count, run_errand,
                                                                &errands);
    for (uint32_t i = 0; i < count; i++)
        solver->budget.left += errands.solvers[i].budget.left;
    solver->budget.left = ok ? solver->budget.left : 0;
    budget_check_clock(&solver->budget);
    pool_clear(&pool);
    return ok;
}
