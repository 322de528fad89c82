/* Chooses at most one option for each train so that none conflict, and says what is proved. */
#ifndef RAIL_SELECT_SOLUTION_H
#define RAIL_SELECT_SOLUTION_H

#include "packing/solve.h"
#include "select/problem.h"

typedef enum { OUTCOME_OPTIMAL, OUTCOME_FEASIBLE, OUTCOME_INFEASIBLE, OUTCOME_UNKNOWN } Outcome;

const char *outcome_name(Outcome outcome);

typedef struct {
    Problem problem;
    uint32_t *chosen; /* by train: an option, or NONE */
    Word *unwanted;   /* the options that are worse than not running */
    Outcome outcome;
    int64_t objective, upper_bound; /* as worth */
    const char *solved_by;
} Solution;

/* `method` is "auto", the name of a technique, or that of one of the problem's methods. The
 * solution is verified against the constraints' own rows before this returns. */
bool solution_find(Solution *solution, Pool *pool, const Problem *problem, const char *method,
                   Solver *solver);

#endif
