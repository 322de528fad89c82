#include "solve/errands.h"

#include "base/crew.h"
#include "base/reals.h"

typedef struct {
    Solver solver; /* as it was dealt */
    uint64_t left;
    bool goes_on;
} Share;

typedef struct {
    Errand errand;
    void *argument;
    Share *shares;
} Errands;

static bool run_errand(void *argument, uint32_t index, Context *context) {
    const Errands *errands = argument;
    Share *share = &errands->shares[index];
    Solver solver = share->solver;
    solver.budget.context = context;
    budget_check_clock(&solver.budget);
    share->goes_on = errands->errand(errands->argument, index, &solver);
    share->left = solver.budget.left;
    return share->goes_on;
}

static void deal_out(Solver *solver, uint32_t count, const uint64_t *claims, Share *shares) {
    double all_claims = 0, left = (double)solver->budget.left;
    for (uint32_t i = 0; i < count; i++)
        all_claims += claims ? (double)claims[i] : 1;
    for (uint32_t i = 0; i < count; i++) {
        double part = (claims ? (double)claims[i] : 1) / greater(all_claims, 1);
        shares[i] = (Share){.solver = solver_lend(solver, (uint64_t)(left * part) + (part > 0))};
    }
}

/* An errand that was not needed spends nothing, however far it got. */
static void take_back(Budget *budget, uint32_t count, const Share *shares) {
    bool was_needed = true;
    for (uint32_t i = 0; i < count; i++) {
        budget->left += was_needed ? shares[i].left : shares[i].solver.budget.left;
        was_needed = was_needed && shares[i].goes_on;
    }
    budget->left = context_ok(budget->context) ? budget->left : 0;
    budget_check_clock(budget);
}

bool errands_run(Solver *solver, uint32_t count, const uint64_t *claims, Errand errand,
                 void *argument) {
    Pool pool = {.context = solver->budget.context};
    Errands errands = {errand, argument, pool_alloc(&pool, count, sizeof(Share))};
    if (!errands.shares)
        return false;
    deal_out(solver, count, claims, errands.shares);
    bool ok = (solver->is_nested ? crew_run_in_turn : crew_run)(pool.context, count, run_errand,
                                                                &errands);
    take_back(&solver->budget, count, errands.shares);
    pool_clear(&pool);
    return ok;
}
