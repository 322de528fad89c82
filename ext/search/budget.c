#include "search/budget.h"

#include "base/reals.h"
#include "base/system.h"

enum { TICKS_BETWEEN_CLOCK_CHECKS = 200000 };

#define MOST_TICKS (UINT64_MAX / 4)

Budget budget_start(Context *context, double effort, double seconds) {
    double ticks = effort * TICKS_PER_EFFORT;
    return (Budget){
        .context = context,
        .left = effort < 0 || ticks >= (double)MOST_TICKS ? MOST_TICKS : (uint64_t)ticks,
        .deadline = seconds < 0 ? UNLIMITED : system_seconds() + seconds,
    };
}

bool budget_check_clock(Budget *budget) {
    budget->next_clock_check = budget->context->ticks + TICKS_BETWEEN_CLOCK_CHECKS;
    if (budget->deadline >= 0 && system_seconds() >= budget->deadline)
        budget->left = 0;
    return budget->left > 0;
}

int64_t budget_remaining(const Budget *budget) {
    if (budget->deadline < 0)
        return (int64_t)budget->left;
    double ticks = (budget->deadline - system_seconds()) * TICKS_PER_EFFORT;
    return (int64_t)lesser(greater(ticks, 0), (double)budget->left);
}

Budget budget_lend(Budget *budget, uint64_t ticks) {
    Budget lent = *budget;
    if (ticks < lent.left)
        lent.left = ticks;
    budget->left -= lent.left;
    return lent;
}

void budget_return(Budget *budget, const Budget *lent) {
    budget->left += lent->left;
    if (!context_ok(budget->context))
        budget->left = 0;
    budget_check_clock(budget);
}
