/* Where the trains of a revision wait, and for whom. */
#ifndef RAIL_EVENTS_TIMETABLE_WAITING_H
#define RAIL_EVENTS_TIMETABLE_WAITING_H

#include "events/timetable/order_graph.h"

/* For valid times that are as early as the graph allows. Sets the hindrances. Then a train that
 * would wait on the line leaves later instead, and one that would wait at its first call comes
 * later, as far as that holds up nobody. No cost changes, and nothing before `now`. */
bool waits_place(Revision *revision, Pool *pool, const OrderGraph *graph, int64_t now);

#endif
