#include "events/waits.h"

#include "dispatch/plan_graph.h"

/* Of several arcs that set a start, a resource is named first, and else the longest link: those of
 * no length may lead round in a circle. */
static const PlanArc *find_cause(const PlanGraph *graph, const Plan *plan, uint32_t event) {
    List arcs = lists_get(&graph->entering, event);
    const PlanArc *cause = NULL;
    for (uint32_t k = 0; k < arcs.count; k++) {
        const PlanArc *arc = &graph->arcs.at[arcs.at[k]];
        if (arc->from == event ||
            plan->events[arc->from].time + arc->gap < plan->events[event].time)
            continue;
        if (arc->kind != PLAN_ARC_LINK)
            return arc->kind == PLAN_ARC_RESOURCE ? arc : NULL;
        if (!cause || arc->gap > cause->gap)
            cause = arc;
    }
    return cause;
}

Wait *waits_find(Pool *pool, const Plan *plan, const JobShop *shop, int64_t now) {
    Pool scratch = {.context = pool->context};
    PlanGraph graph;
    Wait *waits = pool_alloc(pool, plan->count, sizeof *waits);
    bool ok = waits && plan_graph_build(&graph, &scratch, plan, shop);
    for (uint32_t i = 0; ok && i < plan->count; i++) {
        Event event = plan->events[i];
        const PlanArc *cause = NULL;
        if (event.time != now && event.time > shop->operations.at[event.operation].earliest)
            cause = find_cause(&graph, plan, i);
        waits[i] = (Wait){NONE, NONE};
        if (cause)
            waits[i] = (Wait){shop->operations.at[plan->events[cause->from].operation].train,
                              cause->resource};
        ok = context_work(pool->context, 20);
    }
    pool_clear(&scratch);
    return ok ? waits : NULL;
}
