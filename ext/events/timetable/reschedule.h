/* Rescheduling a timetable of calls: first with its order kept, and then by the dispatching engine.
 */
#ifndef RAIL_EVENTS_TIMETABLE_RESCHEDULE_H
#define RAIL_EVENTS_TIMETABLE_RESCHEDULE_H

#include "events/timetable/revision.h"
#include "search/solver.h"

typedef struct {
    int64_t now; /* what keeping the order puts before it stays; 0 if nothing does */
    bool keeps_order;
} RescheduleOptions;

typedef struct {
    Places places;
    Revision revision; /* its cost is NEVER if there is none */

    /* For all orders. NEVER if there can be no timetable, or with `keeps_order` none in that order.
     */
    int64_t lower_bound;
    Technique solved_by;
    uint32_t *waits_for; /* then, by train: another that it cannot run with, itself, or NONE */
} Rescheduled;

/* The solver's observer is told costs and bounds of the whole timetable. */
bool timetable_reschedule(Rescheduled *result, Pool *pool, const Timetable *planned,
                          RescheduleOptions options, Solver *solver);

#endif
