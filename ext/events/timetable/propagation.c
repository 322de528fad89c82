#include "events/timetable/propagation.h"

#include "base/integers.h"

typedef struct {
    Revision *revision;
    const OrderGraph *graph;
    Context *context;
    int64_t *bound; /* by node; it only rises, also from one pass to the next */
} DelayPropagation;

static void raise_bound(DelayPropagation *p, uint32_t event, int64_t time) {
    int64_t *bound = &p->bound[order_graph_node(p->graph, event)];
    *bound = greatest(*bound, least(time, MAX_DISPATCH_SUM));
}

static bool is_fixed(const Timetable *timetable, uint32_t event) {
    return timetable->trains[event_train(timetable, event)].is_fixed;
}

static void set_time(Timetable *timetable, uint32_t event, int64_t time) {
    TimetableCall *call = &timetable->calls[event / 2];
    *(is_departure(event) ? &call->departure : &call->arrival) = time;
}

static bool pass_forward(DelayPropagation *p) {
    const Timetable *planned = p->revision->planned;
    const OrderGraph *graph = p->graph;
    for (size_t i = 0; i < graph->sorted.count; i++) {
        uint32_t node = graph->sorted.at[i];
        int64_t *time = &p->bound[node];
        if (!is_last_event(planned, node)) {
            int64_t gap = event_min_gap(planned, node + 1);
            if (planned->closures.count)
                *time = place_first_open(p->revision->places, event_place(p->revision, node), *time,
                                         gap);
            raise_bound(p, node + 1, *time + gap);
        }
        for (uint32_t k = graph->first_arc[node]; k != NONE; k = graph->arcs.at[k].next)
            raise_bound(p, graph->arcs.at[k].to, *time + graph->arcs.at[k].gap);
        if (!context_work(p->context, 30))
            return false;
    }
    return true;
}

static void store_times(DelayPropagation *p) {
    for (uint32_t event = 0; event < p->graph->event_count; event++)
        set_time(&p->revision->timetable, event, p->bound[order_graph_node(p->graph, event)]);
}

/* Whether a run or a stay has been held up into a closure, and now begins after it. */
static bool wait_for_closures(DelayPropagation *p) {
    const Revision *revision = p->revision;
    const Timetable *timetable = &revision->timetable;
    bool has_moved = false;
    for (uint32_t i = 0; timetable->closures.count && i < timetable->call_count; i++) {
        const TimetableCall *call = &timetable->calls[i];
        const ClosedTime *closed;
        if (call->section != NONE && call[1].arrival < NEVER &&
            (closed = place_next_closure(revision->places, place_of_run(revision->places, call),
                                         call->departure)) &&
            closed->start < call[1].arrival) {
            raise_bound(p, departure_event(i), closed->end);
            has_moved = true;
        }
        if (vehicles_stay_leader(&revision->vehicles, i) != i)
            continue;
        VehicleStay stay = vehicles_stay(&revision->vehicles, timetable, i);
        closed = place_next_closure(revision->places, place_of_call(revision->places, call),
                                    stay.arrival);
        if (closed && closed->start < stay.departure && stay.departure < NEVER) {
            raise_bound(p, arrival_event(stay.arriving), closed->end);
            has_moved = true;
        }
    }
    return context_work(p->context, 20 * (uint64_t)timetable->call_count) && has_moved;
}

static void start_bounds(DelayPropagation *p) {
    const OrderGraph *graph = p->graph;
    for (uint32_t event = 0; event < graph->event_count; event++)
        p->bound[event] = NEVER;
    for (size_t i = 0; i < graph->sorted.count; i++)
        p->bound[graph->sorted.at[i]] = 0;
    for (uint32_t event = 0; event < graph->event_count; event++)
        raise_bound(p, event, event_earliest(p->revision->planned, event));
}

static bool cannot_be(const Revision *revision, uint32_t event) {
    int64_t time = event_time(&revision->timetable, event);
    return time == NEVER ||
           (time != event_time(revision->planned, event) && is_fixed(revision->planned, event));
}

static void blame(const DelayPropagation *p, uint32_t *waits_for) {
    const Timetable *timetable = &p->revision->timetable;
    for (size_t i = 0; i < p->graph->arcs.count; i++) {
        const Activity *arc = &p->graph->arcs.at[i];
        uint32_t train = event_train(timetable, arc->to), other = event_train(timetable, arc->from);
        if (cannot_be(p->revision, arc->to) && other != train &&
            (waits_for[train] == NONE || waits_for[train] == train) &&
            event_time(timetable, arc->from) + arc->gap >= event_time(timetable, arc->to))
            waits_for[train] = other;
    }
}

static Verdict judge(DelayPropagation *p, uint32_t *waits_for) {
    Revision *revision = p->revision;
    Verdict verdict = VERDICT_YES;
    for (uint32_t event = 0; event < p->graph->event_count; event++) {
        if (event_time(&revision->timetable, event) == MAX_DISPATCH_SUM) {
            context_fail(p->context, FAULT_LIMIT,
                         "the delays are too large to be added up exactly in 64 bits" HINT
                         "Round the times to fewer digits, or scale them down");
            return VERDICT_UNKNOWN;
        }
        if (cannot_be(revision, event)) {
            uint32_t train = event_train(revision->planned, event);
            waits_for[train] = train;
            verdict = VERDICT_NO;
        }
    }
    if (verdict == VERDICT_YES)
        return verdict;
    blame(p, waits_for);
    for (uint32_t event = 0; event < p->graph->event_count; event++)
        if (is_fixed(revision->planned, event))
            set_time(&revision->timetable, event, event_time(revision->planned, event));
    return verdict;
}

Verdict delays_propagate(Revision *revision, const OrderGraph *graph, uint32_t *waits_for,
                         Context *context) {
    Pool scratch = {.context = context};
    DelayPropagation p = {revision, graph, context,
                          pool_alloc(&scratch, graph->event_count, sizeof(int64_t))};
    if (p.bound)
        start_bounds(&p);
    for (bool goes_on = p.bound; goes_on && pass_forward(&p); goes_on = wait_for_closures(&p))
        store_times(&p);
    Verdict verdict = context_ok(context) ? judge(&p, waits_for) : VERDICT_UNKNOWN;
    pool_clear(&scratch);
    return verdict;
}
