/* A lexicographic objective in one integer weight: first as many required trains as can be, then
 * the most worth, then the least lateness. Each level counts for more than all of the next can. */
#ifndef RAIL_SELECT_OBJECTIVE_H
#define RAIL_SELECT_OBJECTIVE_H

#include "timetable/options.h"

typedef struct {
    const Options *options;
    const Word *open;     /* the options that the solver may choose */
    const Word *required; /* by train */
    int64_t granule;      /* of worth */
    int64_t per_granule, per_required;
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
