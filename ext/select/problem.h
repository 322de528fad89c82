/* The problem of selecting trains, and what is left of it once the fixed paths are settled. */
#ifndef RAIL_SELECT_PROBLEM_H
#define RAIL_SELECT_PROBLEM_H

#include "base/text.h"
#include "conflict/constraint.h"
#include "packing/incumbent.h"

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

/* A lexicographic objective in one integer weight: first as many required trains as can be, then
 * the most worth, then the least lateness. Each level counts for more than all of the next can. */
typedef struct {
    const Options *options;
    const Word *open;     /* the options that the solver may choose */
    const Word *required; /* by train */
    int64_t worth_unit;   /* the greatest common divisor of the worths */
    int64_t per_unit, per_required;
    int64_t least_total; /* of the two later levels together, as a weight */
    int64_t most_worth;

    /* Where 64 bits are short, the worth of a required train counts only by what it lacks of its
     * best. That ranks solutions that run them all as before, and no longer the others. */
    int64_t *assured; /* by train, or NULL */
    int64_t all_assured;
} Objective;

/* Set the first three fields. Fails if 64 bits cannot keep the levels apart. */
bool objective_prepare(Objective *objective, Pool *pool);

/* Below 0 for an option that is worse than leaving its train out. */
int64_t objective_weight(const Objective *objective, uint32_t option);

/* What a bound on the weight proves about solutions with at least so many required trains: that
 * there are none, or else a bound on their worth. */
bool objective_rules_out(const Objective *objective, int64_t bound, uint32_t required_count);
int64_t objective_worth_bound(const Objective *objective, int64_t bound, uint32_t required_count);

#endif
