/* The problem of selecting trains, and what is left of it once the fixed paths are settled. */
#ifndef RAIL_SELECT_PROBLEM_H
#define RAIL_SELECT_PROBLEM_H

#include "conflict/constraint.h"
#include "select/method.h"

typedef struct {
    const Options *options;
    Constraint *constraints;
    const Method *methods; /* the family's own, in the order in which to try them; or NULL */
    bool all_required;
    const int64_t
        *start; /* by train, or NULL: about when it runs, which is the order to solve in */
} Problem;

typedef struct {
    Layout layout;   /* its items are options; empty until problem_lay_out() */
    uint32_t *fixed; /* by train: its fixed option, or NONE */
    Word *open;      /* the options that no fixed path rules out, less the fixed ones */
    Word *required;  /* the trains that must run, less those with a fixed path */
} ReducedProblem;

bool problem_reduce(ReducedProblem *reduced, Pool *pool, const Problem *problem);

/* Makes the cells, unless that has been done. A family's own method needs none. */
bool problem_lay_out(ReducedProblem *reduced, Pool *pool, const Problem *problem);

#endif
