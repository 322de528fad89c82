/* How much a search may do. Work is counted in ticks, so a run repeats exactly; only a time limit
 * looks at the clock. */
#ifndef RAIL_SEARCH_BUDGET_H
#define RAIL_SEARCH_BUDGET_H

#include "base/context.h"

#define UNLIMITED (-1.0)
#define TICKS_PER_EFFORT 1e9

typedef struct {
    Context *context;
    uint64_t left; /* ticks */
    uint64_t next_clock_check;
    double deadline; /* seconds on the clock, or UNLIMITED */
} Budget;

/* An effort of 1 is about a second of one core. Either limit may be UNLIMITED. */
Budget budget_start(Context *context, double effort, double seconds);

bool budget_check_clock(Budget *budget);

/* About how many ticks there is still room for, by the clock too. */
int64_t budget_remaining(const Budget *budget);

/* Counts work. False once the budget is used up or the context has failed. */
static inline bool budget_spend(Budget *budget, uint64_t ticks) {
    budget->left -= ticks < budget->left ? ticks : budget->left;
    if (!context_work(budget->context, ticks))
        budget->left = 0;
    return budget->left &&
           (budget->context->ticks < budget->next_clock_check || budget_check_clock(budget));
}

/* Charges it with the work that its context has counted since that had so many ticks. */
static inline void budget_catch_up(Budget *budget, uint64_t since) {
    uint64_t ticks = budget->context->ticks - since;
    budget->left -= ticks < budget->left ? ticks : budget->left;
}

/* Takes up to `ticks` out of a budget for one step. budget_return() gives back what is left. */
Budget budget_lend(Budget *budget, uint64_t ticks);
void budget_return(Budget *budget, const Budget *lent);

#endif
