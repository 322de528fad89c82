/* The problem of selecting trains, and what is left of it once the fixed paths are settled. */
#ifndef RAIL_SELECT_PROBLEM_H
#define RAIL_SELECT_PROBLEM_H

#include "base/text.h"
#include "conflict/constraint.h"
#include "packing/incumbent.h"
#include "search/budget.h"

/* The items are the options that may still be chosen, a group for each train, with weights that
 * stand for the whole objective. */
typedef struct {
    const Options *options;
    const Items *items;
    const uint32_t *option_of; /* by item */
    const uint32_t *item_of;   /* by option, or NONE */
    Pool *pool;                /* cleared after the method has run */
    Budget *budget;
} Task;

/* An exact method of one family, which is quick where the data meets its condition. */
typedef struct Method {
    const char *name;

    /* Gets the empty incumbent. If its condition holds, it makes that optimal and sets the bound;
     * if not, it leaves it alone and writes why into `objection`. If the budget ends first, it
     * leaves both alone. False on failure only. */
    bool (*run)(const struct Method *method, const Task *task, Incumbent *incumbent,
                Text *objection);

    const struct Method *next;
} Method;

typedef struct {
    const Options *options;
    Constraint *constraints;
    const Method *methods; /* the family's own, in the order in which to try them; or NULL */
    bool all_required;
    const int64_t *start; /* by train, or NULL: about when it runs, the order to solve in */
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
