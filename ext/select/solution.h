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

/* One of several searches of a call. Zeroed, it is the only one. */
typedef struct Stage {
    const uint32_t *start; /* as Solution.chosen: a solution to improve on; or NULL */
    bool is_restricted;    /* it lacks some of the call's delays, so its own proofs do not count */

    /* Optional. Called once the cells are laid out, and may shorten the search. */
    void (*on_laid_out)(struct Stage *stage, Budget *budget);
} Stage;

/* The two halves of solution_find(). A solution can be explained once it is verified. */
bool solution_search(Solution *solution, Pool *pool, const Problem *problem, const char *method,
                     Solver *solver, Stage *stage);
bool solution_verify(const Solution *solution, Pool *pool);

/* Why a train was left out. */

/* What is in an option's way: one clash for each option that runs, the first on its route, in the
 * order of the trains. */
bool explain_clashes(const Solution *solution, uint32_t option, Pool *pool, Clashes *clashes);

/* A train's chosen option; or, if it is left out, the one with the fewest in its way, then the most
 * worth, then the least delay. NONE on failure. `clashes` is room to work in. */
uint32_t explain_closest(const Solution *solution, uint32_t train, Pool *pool, Clashes *clashes);

#endif
