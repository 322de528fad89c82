/* Verifies a solution: the holds of the options that run, and which of them conflict with a
 * given option. It compares times, and knows nothing of the solver's cells. */
#ifndef RAIL_CONFLICT_OCCUPANCY_VERIFY_H
#define RAIL_CONFLICT_OCCUPANCY_VERIFY_H

#include "conflict/constraint.h"
#include "timetable/itinerary.h"

typedef struct {
    int64_t start, last;
    uint32_t option, share_group;
    uint32_t outlasted_by; /* the nearest before it on the resource that ends later, or NONE */
} RunningHold;

typedef struct {
    Constraint constraint;
    Itineraries itineraries;
    const struct Demand *demands; /* by resource */
    int64_t step;                 /* the delay of one step, in ticks */
    RunningHold *running;         /* by resource and start */
    uint32_t *first;              /* by resource, and one more */
} Occupancy;

/* Constraint.note_solution of an Occupancy. O(n). */
bool occupancy_note_solution(Constraint *constraint, const Options *options, Pool *pool,
                             const uint32_t *chosen);

/* As Constraint.find_clashes. For each hold of the option O(log n), the holds that it meets, and
 * those that lie within each other just before. */
bool occupancy_find_clashes(const Constraint *constraint, const Options *options, uint32_t option,
                            Pool *pool, Clashes *clashes);

#endif
