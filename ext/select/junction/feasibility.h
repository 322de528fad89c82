/* Whether all trains of a junction can run at once, with any number of paths each. That is
 * NP-complete (Flier et al., Theorem 1), so several searches take turns of growing length. */
#ifndef RAIL_SELECT_JUNCTION_FEASIBILITY_H
#define RAIL_SELECT_JUNCTION_FEASIBILITY_H

#include "packing/solve.h"
#include "select/junction/round_plan.h"

typedef struct {
    Junction junction;
    RoundPlan plan; /* for yes, of one round */
    Verdict verdict;
    const char *solved_by;
    bool has_no_order;
} FeasibilityPart;

/* Tries what takes linear time. The part must not move afterwards. */
bool feasibility_part_create(FeasibilityPart *part, Pool *pool, const Site *site, List paths);

typedef struct {
    const char *method; /* auto, sep_dp, backtracking, or a technique of the solver */
    Solver *solver;
    unsigned favourite; /* 0 at first. The search that last proved a no gets longer turns */
} FeasibilitySettings;

void feasibility_take_turn(FeasibilityPart *part, FeasibilitySettings *settings, uint32_t turn);

#endif
