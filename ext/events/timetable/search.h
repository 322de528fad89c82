/* The search for a cheaper timetable than with the order kept. */
#ifndef RAIL_EVENTS_TIMETABLE_SEARCH_H
#define RAIL_EVENTS_TIMETABLE_SEARCH_H

#include "events/timetable/reschedule.h"

/* The result comes with the order kept, and with the bound of the trains alone. What it has before
 * `now` stays. */
bool timetable_search(Rescheduled *result, Pool *pool, int64_t now, Solver *solver);

#endif
