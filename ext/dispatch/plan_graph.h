/* What a plan's routes and orders demand of its times: the alternative graph of Mascis and
 * Pacciarelli with every pair selected. Arcs that others imply are left out, so its size is linear.
 *
 * Trains use a resource in the order of the events that take it. The plan need not be valid
 * otherwise: its times only say which breakable links it keeps. */
#ifndef RAIL_DISPATCH_PLAN_GRAPH_H
#define RAIL_DISPATCH_PLAN_GRAPH_H

#include "dispatch/plan.h"

typedef enum {
    PLAN_ARC_ROUTE,    /* from the operation before */
    PLAN_ARC_RESOURCE, /* from the train ahead */
    PLAN_ARC_LINK
} PlanArcKind;

/* Event `to` is at least `gap` after event `from`. Events are named by their place in the plan. */
typedef struct {
    int64_t gap;
    uint32_t from, to;
    uint32_t resource; /* or NONE */
    PlanArcKind kind;
} PlanArc;

/* Whether `from` comes first even within an instant. */
static inline bool plan_arc_orders(const PlanArc *arc) {
    return arc->kind != PLAN_ARC_LINK;
}

typedef struct {
    ARRAY(PlanArc) arcs;
    Lists entering; /* by event, its arcs; that of its route is the first */
} PlanGraph;

bool plan_graph_build(PlanGraph *graph, Pool *pool, const Plan *plan, const JobShop *shop);

#endif
