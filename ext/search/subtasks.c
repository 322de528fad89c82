#include "search/subtasks.h"

#include "base/reals.h"
#include "base/thread_pool.h"

typedef struct {
    Solver solver; /* as it was dealt */
    uint64_t left;
    bool goes_on;
} Share;

typedef struct {
    Subtask subtask;
    void *argument;
    Share *shares;
} Subtasks;

static bool run_subtask(void *argument, uint32_t index, Context *context) {
    const Subtasks *subtasks = argument;
    Share *share = &subtasks->shares[index];
    Solver solver = share->solver;
    solver.budget.context = context;
    budget_check_clock(&solver.budget);
    share->goes_on = subtasks->subtask(subtasks->argument, index, &solver);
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

/* A subtask that was not needed spends nothing, however far it got. */
static void take_back(Budget *budget, uint32_t count, const Share *shares) {
    bool was_needed = true;
    for (uint32_t i = 0; i < count; i++) {
        budget->left += was_needed ? shares[i].left : shares[i].solver.budget.left;
        was_needed = was_needed && shares[i].goes_on;
    }
    budget->left = context_ok(budget->context) ? budget->left : 0;
    budget_check_clock(budget);
}

bool subtasks_run(Solver *solver, uint32_t count, const uint64_t *claims, Subtask subtask,
                  void *argument) {
    Pool pool = {.context = solver->budget.context};
    Subtasks subtasks = {subtask, argument, pool_alloc(&pool, count, sizeof(Share))};
    if (!subtasks.shares)
        return false;
    deal_out(solver, count, claims, subtasks.shares);
    bool ok = (solver->is_nested ? thread_pool_run_in_turn
                                 : thread_pool_run)(pool.context, count, run_subtask, &subtasks);
    take_back(&solver->budget, count, subtasks.shares);
    pool_clear(&pool);
    return ok;
}
