#include "events/simulation/network.h"
#include "events/timetable/order_graph.h"
#include "events/timetable/planned_places.h"
#include "events/timetable/reschedule.h"

static DelayDraw draw_of(const Timetable *timetable, uint32_t event) {
    const TimetableCall *call = &timetable->calls[event / 2];
    if (!is_departure(event))
        return DRAW_NONE;
    if (is_first_call(timetable, event / 2))
        return DRAW_ENTRY;
    return call->stops && call->section != NONE ? DRAW_DWELL : DRAW_NONE;
}

/* A train's first call shows its departure, and any other its arrival. */
static bool add_event(DelayNetwork *network, Pool *pool, const OrderGraph *graph, uint32_t event) {
    const Timetable *timetable = graph->revision->planned;
    const TimetableCall *call = &timetable->calls[event / 2];
    SimulatedRow row = {event + is_first_call(timetable, event / 2), call->station};
    bool may_be_closed = timetable->closures.count && !is_last_event(timetable, event);
    if (!is_departure(event) && !call->is_inferred && !array_push(pool, &network->rows, row))
        return false;
    return array_push(
        pool, &network->events,
        (SimulatedEvent){.planned = event_time(timetable, event),
                         .earliest = event_earliest(timetable, event),
                         .min_gap = (double)event_min_gap(timetable, event),
                         .train = timetable->trains[call->train].name,
                         .node = order_graph_node(graph, event),
                         .row = (uint32_t)network->rows.count - 1,
                         .place = may_be_closed ? event_place(graph->revision, event) : NONE,
                         .draw = draw_of(timetable, event),
                         .is_fixed = timetable->trains[call->train].is_fixed});
}

static bool copy_graph(DelayNetwork *network, Pool *pool, const OrderGraph *graph) {
    if (!array_reserve(pool, &network->events, graph->event_count))
        return false;
    for (uint32_t event = 0; event < graph->event_count; event++)
        if (!add_event(network, pool, graph, event) || !context_work(pool->context, 20))
            return false;
    for (size_t i = 0; i < graph->arcs.count; i++) {
        const Activity *arc = &graph->arcs.at[i];
        SimulatedArc copy = {arc->gap, arc->from, arc->to, network->events.at[arc->from].row};
        if (arc->place != NONE && !array_push(pool, &network->arcs, copy))
            return false;
    }
    return context_work(pool->context, 10 * graph->arcs.count);
}

static bool has_deadlock(const OrderGraph *graph) {
    size_t nodes = 0;
    for (uint32_t event = 0; event < graph->event_count; event++)
        nodes += order_graph_node(graph, event) == event;
    return graph->sorted.count < nodes;
}

/* Takes the order that `reschedule` would keep instead. If there is none, the deadlock stays. */
static bool settle_order(OrderGraph *graph, Rescheduled *kept, Pool *pool) {
    Solver solver = {.budget = budget_start(pool->context, UNLIMITED, UNLIMITED)};
    return timetable_reschedule(kept, pool, graph->revision->planned,
                                (RescheduleOptions){.keeps_order = true}, &solver) &&
           (kept->revision.cost == NEVER || order_graph_build(graph, pool, &kept->revision));
}

bool delay_network_of_timetable(DelayNetwork *network, Pool *pool, const Timetable *timetable) {
    Pool scratch = {.context = pool->context};
    Revision revision;
    Rescheduled kept;
    OrderGraph graph;
    *network =
        (DelayNetwork){.train_names = timetable->train_names, .stations = timetable->stations};
    bool ok = places_build(&network->places, pool, timetable) &&
              revision_create(&revision, &scratch, timetable, &network->places) &&
              vehicles_find(&revision.vehicles, &scratch, &revision.timetable) &&
              planned_places_choose(&revision, pool->context) &&
              order_graph_build(&graph, &scratch, &revision) &&
              (!has_deadlock(&graph) || settle_order(&graph, &kept, &scratch)) &&
              copy_graph(network, pool, &graph);
    pool_clear(&scratch);
    return ok;
}
