/* The event-activity network of a timetable: what its links, and the order of its trains on each
 * track and platform, demand of its times. The order is that of the times, which may be in
 * conflict. Arcs that others imply are left out, and so are those along a train. */
#ifndef RAIL_EVENTS_TIMETABLE_ORDER_GRAPH_H
#define RAIL_EVENTS_TIMETABLE_ORDER_GRAPH_H

#include "events/timetable/revision.h"

/* Event `to` is at least `gap` after event `from`. */
typedef struct {
    int64_t gap;
    uint32_t from, to;
    uint32_t place; /* NONE along a train that another leads */
    uint32_t next;  /* from the same node, or NONE */
} Activity;

/* A node is an event, with those that a coupling ties to it. */
typedef struct {
    const Revision *revision;
    uint32_t event_count;
    ARRAY(Activity) arcs;
    uint32_t *first_arc; /* by node */
    Indices sorted;      /* topologically. It lacks the nodes on a cycle and behind one */
} OrderGraph;

/* O(n) for n calls, but for the sorting of equal times. */
bool order_graph_build(OrderGraph *graph, Pool *pool, const Revision *revision);

static inline uint32_t order_graph_node(const OrderGraph *graph, uint32_t event) {
    const Vehicles *vehicles = &graph->revision->vehicles;
    if (!vehicles->run_leader || !event)
        return event;
    return departure_event(vehicles->run_leader[(event - 1) / 2]) + !is_departure(event);
}

#endif
