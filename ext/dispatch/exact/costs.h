/* The objective, as a tree of sums. Its leaves are the prices of operations and of broken links. A
 * train is a sum of those, and a search may join sums into larger ones. Each has a variable, so
 * clauses can speak of it, and a bound that was proved for a sum goes on counting above it. */
#ifndef RAIL_DISPATCH_EXACT_COSTS_H
#define RAIL_DISPATCH_EXACT_COSTS_H

#include "dispatch/exact/orders.h"

typedef struct {
    uint32_t variable;
    uint32_t parent;       /* or NONE */
    uint32_t first, count; /* its parts; a leaf has none */
    uint32_t event;        /* of a leaf for an operation, or NONE */
    uint32_t link;         /* of a leaf for a link, or NONE */
    bool needs_limit;      /* it can rule out an operation or a link, or has been in a conflict */
    bool is_rising, is_limiting; /* it is in those lists */
} CostNode;

typedef struct {
    const Orders *orders;
    IntegerTrail *trail;
    ARRAY(CostNode) nodes;
    Indices parts;
    uint32_t *of_event, *of_link; /* their leaves, or NONE */
    uint32_t *of_train;
    Indices rising;   /* sums whose parts have risen */
    Indices limiting; /* those, and the ones whose limit has fallen */
} Costs;

bool costs_create(Costs *costs, const Orders *orders);

/* At level 0, for sums without a parent. Returns the new one, or NONE on failure. */
uint32_t costs_join(Costs *costs, List parts);

/* These are false at a conflict, and on failure. They are for an event that became later, a head
 * that became used, a link that was set, a cost whose bounds changed, and the sums that wait. */
bool costs_propagate_event(Costs *costs, uint32_t event);
bool costs_propagate_head(Costs *costs, uint32_t head);
bool costs_propagate_link(Costs *costs, uint32_t link);
bool costs_propagate_node(Costs *costs, uint32_t node, bool is_limit);
bool costs_add_up(Costs *costs);
bool costs_limit_parts(Costs *costs);

void costs_backtrack(Costs *costs);

void costs_explain(const Costs *costs, Reason reason, BoundLiteral literal, uint32_t entry,
                   BoundLiterals *to);

#endif
