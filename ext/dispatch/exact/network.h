/* The event network: a variable for the start of each operation, which is NEVER if it is unused,
 * and one for each junction, where operations with the same successors end.
 *
 * So an event is no earlier than the earliest way to reach it, over all routes that are left; and a
 * junction is no earlier than the first of its successors, since the train waits there. Both rules
 * also carry the news that something is unused. Variables are numbered by train, in route order. */
#ifndef RAIL_DISPATCH_EXACT_NETWORK_H
#define RAIL_DISPATCH_EXACT_NETWORK_H

#include "dispatch/exact/trail.h"

typedef struct {
    int64_t duration, latest;
    uint32_t train;
    uint32_t operation; /* or NONE for a junction */
    uint32_t head;      /* the first of the operations in a row that are all used or all unused */
    bool is_certain;    /* every route has it */
} NetworkEvent;

typedef struct {
    IntegerTrail *trail;
    const JobShop *shop;
    ARRAY(NetworkEvent) events;
    uint32_t *start, *end; /* by operation */
    uint32_t *first_event; /* by train, and one more */
    Lists next, previous;
    Lists rivals; /* by head: where each route that avoids it parts from those that lead to it */
} EventNetwork;

/* For a trail without variables, and a job shop without shortcuts: see subproblem.h. */
bool network_create(EventNetwork *network, IntegerTrail *trail, const JobShop *shop);

/* Sets what holds before any decision. False at a conflict, and on failure. */
bool network_start(EventNetwork *network);

static inline BoundLiteral is_unused(uint32_t event) {
    return at_least(event, NEVER);
}

/* For an operation's start. Only of a head does this have consequences. */
static inline BoundLiteral network_used(const EventNetwork *network, uint32_t event) {
    return negation(is_unused(network->events.at[event].head));
}

/* Whether it is a head that a route may have or avoid. */
static inline bool network_is_choice(const EventNetwork *network, uint32_t event) {
    const NetworkEvent *at = &network->events.at[event];
    return at->head == event && at->operation != NONE && !at->is_certain;
}

/* After the lower bound of an event has risen. Both are false at a conflict, and on failure. */
bool network_propagate(EventNetwork *network, uint32_t event);
bool network_exclude_rivals(EventNetwork *network, uint32_t head);

void network_explain(const EventNetwork *network, Reason reason, BoundLiteral literal,
                     BoundLiterals *to);

#endif
