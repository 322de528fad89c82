/* The disjunctions that a search has met (the alternative graph of Mascis and Pacciarelli). Each
 * has a Boolean variable, and some arcs for either value. Those hold once the variable is set and
 * both its operations are known to be used. Those of links and of forbidden sets have no arcs for
 * 0. */
#ifndef RAIL_DISPATCH_EXACT_ORDERS_H
#define RAIL_DISPATCH_EXACT_ORDERS_H

#include "dispatch/exact/network.h"

typedef struct {
    uint32_t from, to; /* events */
    int64_t length;
} OrderArc;

typedef struct {
    uint32_t variable;
    uint32_t heads[2];
    uint32_t arcs[3]; /* those for 0 are from the first to the second, and then those for 1 */
    uint32_t next_of_head[2]; /* another disjunction of that head, or NONE */
    uint32_t set;             /* the last forbidden set that it was found in, or NONE */
    bool is_link;             /* 1 keeps it. Its arc does not order the events of one instant */
    bool is_active;
} Disjunction;

typedef struct {
    OrderArc arc;
    uint32_t disjunction;
    uint32_t next; /* another from that event, or NONE */
} ActiveArc;

typedef struct {
    IntegerTrail *trail;
    const EventNetwork *network;
    ARRAY(Disjunction) list;
    ARRAY(OrderArc) arcs;
    Lists sets;              /* by forbidden set: disjunctions, of which one must be 1 */
    uint32_t *first_of_head; /* by event, or NONE */
    ARRAY(ActiveArc) active;
    uint32_t *first_active; /* by event, or NONE */
    Indices activated;      /* disjunctions, in their order */
    Indices waiting;        /* those that may have become ready for that */
    uint32_t loose_links;   /* active, and of no length */
} Orders;

/* With a disjunction for each link, under the link's number. */
bool orders_create(Orders *orders, const EventNetwork *network);

/* Adds a disjunction of two operations. Its arcs are the last of `arcs`: from `first` those for 0,
 * and from `second` those for 1. */
bool orders_add(Orders *orders, uint32_t event_a, uint32_t event_b, uint32_t first,
                uint32_t second);

/* After a disjunction's variable was set, or a head became used. False on failure. */
bool orders_wake(Orders *orders, uint32_t disjunction);
bool orders_wake_head(Orders *orders, uint32_t head);

/* The next disjunction whose arcs must be activated, or NONE. */
uint32_t orders_next_ready(Orders *orders);

typedef struct {
    const OrderArc *at;
    uint32_t count;
} OrderArcs;

static inline OrderArcs orders_arcs(const Orders *orders, uint32_t disjunction, bool side) {
    const uint32_t *ends = orders->list.at[disjunction].arcs + side;
    return (OrderArcs){orders->arcs.at + ends[0], ends[1] - ends[0]};
}

static inline uint32_t orders_next_of(const Orders *orders, uint32_t disjunction, uint32_t head) {
    const Disjunction *at = &orders->list.at[disjunction];
    return at->next_of_head[at->heads[0] != head];
}

/* For one that is set. */
static inline bool orders_side(const Orders *orders, uint32_t disjunction) {
    return trail_lower(orders->trail, orders->list.at[disjunction].variable) > 0;
}

/* By how much the arcs of a side would push an event, in half ticks: 1 if they would only settle
 * the order within an instant, and at most 0 if the times keep them as they are. */
int64_t orders_push(const Orders *orders, uint32_t disjunction, bool side);

/* Both are false at a conflict, and on failure. The second is for an event that became later. */
bool orders_activate(Orders *orders, uint32_t disjunction);
bool orders_propagate(Orders *orders, uint32_t event);

/* Leaves the first `count` disjunctions that were activated. */
void orders_backtrack(Orders *orders, size_t count);

/* Appends what makes a disjunction's arcs hold. */
void orders_cite(const Orders *orders, uint32_t disjunction, BoundLiterals *to);

void orders_explain(const Orders *orders, uint32_t arc, BoundLiteral literal, BoundLiterals *to);

#endif
