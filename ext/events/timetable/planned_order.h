/* A timetable in which all trains keep their order. */
#ifndef RAIL_EVENTS_TIMETABLE_PLANNED_ORDER_H
#define RAIL_EVENTS_TIMETABLE_PLANNED_ORDER_H

#include "events/timetable/order_graph.h"

/* Takes the order and the places from the revision, completes them, and propagates the delays. If
 * the order cannot be kept, the revision has no cost, and the rest is as after delays_propagate().
 */
bool planned_order_keep(Revision *revision, Pool *pool, OrderGraph *graph, Pool *graph_pool,
                        uint32_t *waits_for);

#endif
