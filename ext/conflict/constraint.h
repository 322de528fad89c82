/* One kind of conflict, as a constraint on which trains are selected. A problem can have
 * several.
 *
 * A constraint says the same thing twice, on purpose: as cells for the solver, and by looking at
 * the rows again. The second way verifies the solution, and explains it. */
#ifndef RAIL_CONFLICT_CONSTRAINT_H
#define RAIL_CONFLICT_CONSTRAINT_H

#include "packing/packing.h"
#include "timetable/options.h"

/* A chosen option that is in another's way, and where. */
typedef struct {
    uint32_t option;
    Value place;
} Clash;

typedef ARRAY(Clash) Clashes;

typedef struct Constraint {
    /* Optional. Takes the options that conflict with their own next run out of `open`. */
    bool (*close_impossible)(const struct Constraint *constraint, const Options *options,
                             Pool *pool, Word *open);

    /* Appends cells so that options of two trains conflict exactly if they share one. Options that
     * are impossible and not fixed may be left out. */
    bool (*lay_out)(const struct Constraint *constraint, const Options *options, Pool *pool,
                    Layout *layout);

    /* Takes note of what runs. `chosen` has an option or NONE for each train, and stays valid. */
    bool (*note_solution)(struct Constraint *constraint, const Options *options, Pool *pool,
                          const uint32_t *chosen);

    /* Appends the clashes of an option with those that run, in the order of its route. Other
     * options of its own train do not count, but its own next run does. */
    bool (*find_clashes)(const struct Constraint *constraint, const Options *options,
                         uint32_t option, Pool *pool, Clashes *clashes);

    struct Constraint *next;
} Constraint;

/* Replaces the clashes by those of an option under a list of constraints. */
static inline bool constraints_find_clashes(const Constraint *constraints, const Options *options,
                                            uint32_t option, Pool *pool, Clashes *clashes) {
    clashes->count = 0;
    for (const Constraint *constraint = constraints; constraint; constraint = constraint->next)
        if (!constraint->find_clashes(constraint, options, option, pool, clashes))
            return false;
    return true;
}

#endif
