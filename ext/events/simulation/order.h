/* The nodes of a delay network in a topological order that keeps close to that of time. */
#ifndef RAIL_EVENTS_SIMULATION_ORDER_H
#define RAIL_EVENTS_SIMULATION_ORDER_H

#include "events/simulation/network.h"

/* The lists are by node, and empty for an event that leads none. */
typedef struct {
    Lists members;  /* its events */
    Lists entering; /* the arcs into them */
    Lists before;   /* the other nodes that it needs, once for each arc and each event before */
    Indices sorted;
} NetworkOrder;

/* Fails, and names the trains, if they wait for each other. Nothing leads into a fixed event. */
bool network_order_find(NetworkOrder *order, Pool *pool, const DelayNetwork *network);

static inline bool event_continues(const DelayNetwork *network, uint32_t event) {
    return event && network->events.at[event - 1].train == network->events.at[event].train;
}

static inline bool node_is_fixed(const NetworkOrder *order, const DelayNetwork *network,
                                 uint32_t node) {
    List members = lists_get(&order->members, node);
    for (uint32_t i = 0; i < members.count; i++)
        if (network->events.at[members.at[i]].is_fixed)
            return true;
    return false;
}

#endif
