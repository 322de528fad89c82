/* Delay propagation: the earliest times at which a timetable's trains keep their order, their
 * places and their links. A train that would run into a closure waits for its end. */
#ifndef RAIL_EVENTS_TIMETABLE_PROPAGATION_H
#define RAIL_EVENTS_TIMETABLE_PROPAGATION_H

#include "events/timetable/order_graph.h"
#include "search/verdict.h"

/* Sets the times of the graph's revision. No if a fixed train would have to move, or if trains wait
 * for each other. Then the one keeps its times, the others have NEVER, and `waits_for`, which is by
 * train and starts as NONE, says who is in whose way.
 *
 * O(n), and again each time that a train is held up into a closure. */
Verdict delays_propagate(Revision *revision, const OrderGraph *graph, uint32_t *waits_for,
                         Context *context);

#endif
