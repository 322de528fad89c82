#include "events/timetable/order_graph.h"

#include "base/integers.h"
#include "base/sort.h"

/* A run on its track, or a stay at its platform. */
typedef struct {
    int64_t start, end;
    uint32_t call, train;
    uint32_t rank; /* or 0 */
    bool is_forward;
} PlaceVisit;

static bool add_arc(OrderGraph *graph, Pool *pool, uint32_t from, uint32_t to, int64_t gap,
                    uint32_t place) {
    uint32_t *first = &graph->first_arc[order_graph_node(graph, from)];
    if (!array_push(pool, &graph->arcs, (Activity){gap, from, to, place, *first}))
        return false;
    *first = (uint32_t)graph->arcs.count - 1;
    return true;
}

/* The visit that an event begins. NONE if another event leads it, or if there is room for all. */
static uint32_t visited_place(const Revision *revision, uint32_t event) {
    const TimetableCall *call = &revision->timetable.calls[event / 2];
    if (revision->is_cancelled[call->train])
        return NONE;
    bool leads = is_departure(event)
                     ? call->section != NONE &&
                           vehicles_run_leader(&revision->vehicles, event / 2) == event / 2
                     : call->platform != NONE &&
                           vehicles_stay_leader(&revision->vehicles, event / 2) == event / 2;
    return leads ? event_place(revision, event) : NONE;
}

static PlaceVisit visit_from(const Revision *revision, uint32_t event) {
    const TimetableCall *call = &revision->timetable.calls[event / 2];
    uint32_t rank = revision->ranks ? revision->ranks[event] : 0;
    if (is_departure(event))
        return (PlaceVisit){call->departure, call[1].arrival, event / 2, call->train, rank,
                            call->is_forward};
    VehicleStay stay = vehicles_stay(&revision->vehicles, &revision->timetable, event / 2);
    return (PlaceVisit){stay.arrival, stay.departure, event / 2, call->train, rank, false};
}

/* Of two that come and go at the same times, the one that was ahead before stays so, and else the
 * one that will be. */
static int compare_ties(const void *a, const void *b, const void *data) {
    const Timetable *timetable = data;
    const PlaceVisit *x = a, *y = b;
    const TimetableCall *p = &timetable->calls[x->call], *q = &timetable->calls[y->call];
    int order = x->end != y->end ? order_of(x->end, y->end) : order_of(x->rank, y->rank);
    if (!order && x->train == y->train)
        return order_of(x->call, y->call);
    if (!order)
        order = order_of(p->arrival, q->arrival);
    if (!order)
        order = order_of(is_first_call(timetable, x->call) ? p->arrival : p[-1].departure,
                         is_first_call(timetable, y->call) ? q->arrival : q[-1].departure);
    return order ? order
                 : order_of(p->section == NONE ? p->departure : p[1].departure,
                            q->section == NONE ? q->departure : q[1].departure);
}

static bool sort_visits(PlaceVisit *visits, uint32_t count, const Timetable *timetable,
                        Context *context) {
    bool ok = sort_by_key(context, visits, count, sizeof *visits);
    for (uint32_t first = 0, end = 0; ok && first < count; first = end) {
        while (end < count && visits[end].start == visits[first].start)
            end++;
        ok = end == first + 1 ||
             sort_by(context, visits + first, end - first, sizeof *visits, compare_ties, timetable);
    }
    return ok;
}

/* A train is never in its own way, so for each direction this keeps the last run, and the last of
 * another train than that. */
static bool add_track(OrderGraph *graph, Pool *pool, const PlaceVisit *visits, uint32_t count,
                      uint32_t place) {
    const Timetable *timetable = &graph->revision->timetable;
    int64_t headway = timetable->sections.at[timetable->calls[visits->call].section].headway;
    const PlaceVisit *last[2] = {NULL, NULL}, *other[2] = {NULL, NULL};
    bool ok = true;
    for (const PlaceVisit *run = visits; ok && run < visits + count; run++) {
        uint32_t entry = departure_event(run->call);
        const PlaceVisit *ahead = last[run->is_forward], *opposing = last[!run->is_forward];
        if (opposing && opposing->train == run->train)
            opposing = other[!run->is_forward];
        if (opposing)
            ok = add_arc(graph, pool, arrival_event(opposing->call + 1), entry,
                         timetable->clearance, place);
        if (ahead && ahead->train != run->train) {
            ok = ok && add_arc(graph, pool, departure_event(ahead->call), entry, headway, place) &&
                 add_arc(graph, pool, arrival_event(ahead->call + 1), entry + 1, headway, place);
            other[run->is_forward] = ahead;
        }
        last[run->is_forward] = run;
    }
    return ok;
}

static bool add_platform(OrderGraph *graph, Pool *pool, const PlaceVisit *visits, uint32_t count,
                         uint32_t place) {
    const Vehicles *vehicles = &graph->revision->vehicles;
    for (uint32_t i = 1; i < count; i++) {
        uint32_t ahead = visits[i - 1].call, behind = visits[i].call;
        bool is_same = visits[i - 1].train == visits[i].train &&
                       next_in_stay(vehicles, ahead) == NONE &&
                       next_in_stay(vehicles, behind) == NONE;
        for (uint32_t a = ahead; a != NONE && !is_same; a = next_in_stay(vehicles, a))
            for (uint32_t b = behind; b != NONE; b = next_in_stay(vehicles, b))
                if (!add_arc(graph, pool, departure_event(a), arrival_event(b),
                             graph->revision->timetable.clearance, place) ||
                    !context_work(pool->context, 5))
                    return false;
    }
    return true;
}

/* A counting sort by place. Afterwards `ends` says where the visits of each end. */
static PlaceVisit *list_visits(const OrderGraph *graph, Pool *scratch, uint32_t *ends) {
    const Revision *revision = graph->revision;
    uint32_t place_count = revision->places->first_station, place;
    for (uint32_t event = 0; event < graph->event_count; event++)
        if ((place = visited_place(revision, event)) != NONE)
            ends[place + 1]++;
    for (place = 0; place < place_count; place++)
        ends[place + 1] += ends[place];
    PlaceVisit *visits = pool_alloc(scratch, ends[place_count], sizeof *visits);
    for (uint32_t event = 0; visits && event < graph->event_count; event++) {
        if ((place = visited_place(revision, event)) != NONE)
            visits[ends[place]++] = visit_from(revision, event);
        if (!context_work(scratch->context, 10))
            return NULL;
    }
    return visits;
}

static bool add_orders(OrderGraph *graph, Pool *pool, Pool *scratch) {
    const Places *places = graph->revision->places;
    uint32_t *ends = pool_zeroed(scratch, (size_t)places->first_station + 1, sizeof *ends);
    PlaceVisit *visits = ends ? list_visits(graph, scratch, ends) : NULL;
    bool ok = visits && array_reserve(pool, &graph->arcs, 2 * (size_t)ends[places->first_station]);
    for (uint32_t place = 0, first = 0; ok && place < places->first_station;
         first = ends[place++]) {
        uint32_t count = ends[place] - first;
        ok = count < 2 ||
             (sort_visits(visits + first, count, &graph->revision->timetable, pool->context) &&
              (place < places->first_platform ? add_track : add_platform)(
                  graph, pool, visits + first, count, place) &&
              context_work(pool->context, 20 * (uint64_t)count));
    }
    return ok;
}

static bool add_links(OrderGraph *graph, Pool *pool) {
    const Revision *revision = graph->revision;
    const Timetable *timetable = &revision->timetable;
    bool ok = true;
    for (uint32_t i = 0; ok && i < timetable->links.count; i++) {
        const TrainLink *link = &timetable->links.at[i];
        if (link->kind != LINK_COUPLED && timetable_link_holds(timetable, i))
            ok = add_arc(
                graph, pool, arrival_event(link->from), departure_event(link->to), link->min_time,
                place_in_station(revision->places, timetable->calls[link->from].station, NONE));
    }
    for (uint32_t event = 0; ok && revision->vehicles.run_leader && event < graph->event_count;
         event++)
        if (order_graph_node(graph, event) != event && !is_last_event(timetable, event))
            ok = add_arc(graph, pool, event, event + 1, event_min_gap(timetable, event + 1), NONE);
    return ok && context_work(pool->context, 10 * timetable->links.count + graph->event_count);
}

/* Kahn's algorithm, with `sorted` for its queue. */
static bool sort_nodes(OrderGraph *graph, Pool *pool, Pool *scratch) {
    const Timetable *timetable = &graph->revision->timetable;
    uint32_t *waiting = pool_zeroed(scratch, graph->event_count, sizeof *waiting);
    Indices *sorted = &graph->sorted;
    if (!waiting || !array_reserve(pool, sorted, graph->event_count))
        return false;
    for (size_t i = 0; i < graph->arcs.count; i++)
        waiting[order_graph_node(graph, graph->arcs.at[i].to)]++;
    for (uint32_t event = 0; event < graph->event_count; event++)
        if (order_graph_node(graph, event) == event && !is_last_event(timetable, event))
            waiting[order_graph_node(graph, event + 1)]++;
    for (uint32_t event = 0; event < graph->event_count; event++)
        if (!waiting[event] && order_graph_node(graph, event) == event)
            sorted->at[sorted->count++] = event;
    for (size_t i = 0; i < sorted->count; i++) {
        uint32_t node = sorted->at[i], to;
        if (!is_last_event(timetable, node) && !--waiting[to = order_graph_node(graph, node + 1)])
            sorted->at[sorted->count++] = to;
        for (uint32_t k = graph->first_arc[node]; k != NONE; k = graph->arcs.at[k].next)
            if (!--waiting[to = order_graph_node(graph, graph->arcs.at[k].to)])
                sorted->at[sorted->count++] = to;
        if (!context_work(pool->context, 30))
            return false;
    }
    return true;
}

bool order_graph_build(OrderGraph *graph, Pool *pool, const Revision *revision) {
    Pool scratch = {.context = pool->context};
    *graph = (OrderGraph){revision, 2 * revision->timetable.call_count, .first_arc = NULL};
    graph->first_arc = pool_indices(pool, graph->event_count);
    bool ok = graph->first_arc && add_orders(graph, pool, &scratch) && add_links(graph, pool);
    pool_clear(&scratch);
    ok = ok && sort_nodes(graph, pool, &scratch);
    pool_clear(&scratch);
    return ok;
}
