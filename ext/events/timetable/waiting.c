#include "events/timetable/waiting.h"

#include "base/integers.h"

static const Hindrance UNHINDERED = {NONE, NONE};

typedef struct {
    Revision *revision;
    const OrderGraph *graph;
    int64_t *time;     /* by node */
    Hindrance *causes; /* by event */
} Waiting;

static bool hinders(Hindrance cause) {
    return cause.place != NONE;
}

/* Whether the train could have been earlier by itself. */
static bool is_held(const Revision *revision, uint32_t event) {
    const Timetable *timetable = &revision->timetable;
    int64_t time = event_time(timetable, event);
    return time > event_earliest(revision->planned, event) &&
           (is_first_event(timetable, event) ||
            time > event_time(timetable, event - 1) + event_min_gap(timetable, event));
}

static bool follows_closure(const Revision *revision, uint32_t event) {
    if (is_last_event(&revision->timetable, event))
        return false;
    int64_t time = event_time(&revision->timetable, event);
    const ClosedTime *closed =
        place_next_closure(revision->places, event_place(revision, event), time - 1);
    return closed && closed->end == time;
}

/* Coupled trains wait for whatever holds up one of them, or else for the one that is late. */
static void share_causes(Waiting *w) {
    const Revision *revision = w->revision;
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t event = 0; event < w->graph->event_count; event++) {
            uint32_t node = order_graph_node(w->graph, event);
            uint32_t to = pass ? event : node, from = pass ? node : event;
            if (node == event || hinders(w->causes[to]) || !is_held(revision, to))
                continue;
            const TimetableCall *call = &revision->timetable.calls[from / 2];
            w->causes[to] = is_held(revision, from)
                                ? w->causes[from]
                                : (Hindrance){call->train, place_in_station(revision->places,
                                                                            call->station, NONE)};
        }
    }
}

static void find_causes(Waiting *w) {
    const Revision *revision = w->revision;
    const Timetable *timetable = &revision->timetable;
    for (uint32_t event = 0; event < w->graph->event_count; event++) {
        w->time[event] = event_time(timetable, event);
        w->causes[event] = is_held(revision, event) && follows_closure(revision, event)
                               ? (Hindrance){NONE, event_place(revision, event)}
                               : UNHINDERED;
    }
    for (size_t i = 0; i < w->graph->arcs.count; i++) {
        const Activity *arc = &w->graph->arcs.at[i];
        if (arc->place != NONE && w->time[arc->from] + arc->gap == w->time[arc->to] &&
            !hinders(w->causes[arc->to]) && is_held(revision, arc->to))
            w->causes[arc->to] = (Hindrance){event_train(timetable, arc->from), arc->place};
    }
    if (revision->vehicles.run_leader)
        share_causes(w);
}

/* The latest time from which the train reaches its next event in the planned time. */
static int64_t wished_time(const Waiting *w, uint32_t event) {
    const Timetable *planned = w->revision->planned;
    int64_t gap = event_time(planned, event + 1) - event_time(planned, event);
    return w->time[order_graph_node(w->graph, event + 1)] -
           greatest(gap, event_min_gap(planned, event + 1));
}

static void put_off(Waiting *w, uint32_t node, int64_t time) {
    const OrderGraph *graph = w->graph;
    for (uint32_t k = graph->first_arc[node]; k != NONE && time > w->time[node];
         k = graph->arcs.at[k].next)
        time = least(time, w->time[order_graph_node(graph, graph->arcs.at[k].to)] -
                               graph->arcs.at[k].gap);
    w->time[node] = greatest(w->time[node], time);
}

/* How late each node would like to be. A departure keeps its platform, so not into a closure. */
static void find_wishes(const Waiting *w, int64_t *wishes, int64_t now) {
    const Revision *revision = w->revision;
    const Timetable *planned = revision->planned;
    for (uint32_t event = 0; event < w->graph->event_count; event++) {
        int64_t time = w->time[event], wish = time;
        if (is_departure(event) && !is_last_event(planned, event) && time >= now &&
            !planned->trains[event_train(planned, event)].is_fixed)
            wish = wished_time(w, event);
        const ClosedTime *closed =
            wish > time
                ? place_next_closure(revision->places, event_place(revision, event - 1), time)
                : NULL;
        wish = closed ? least(wish, closed->start) : wish;
        uint32_t node = order_graph_node(w->graph, event);
        wishes[node] = node == event ? wish : least(wishes[node], wish);
    }
}

static void wait_at_platforms(Waiting *w, int64_t *wishes, int64_t now) {
    const Timetable *planned = w->revision->planned;
    const OrderGraph *graph = w->graph;
    find_wishes(w, wishes, now);
    /* Those behind go first, and make room. */
    for (size_t i = graph->sorted.count; i--;) {
        uint32_t node = graph->sorted.at[i];
        if (is_first_event(planned, node) && w->time[node] >= now)
            wishes[node] = wished_time(w, node);
        if (wishes[node] > w->time[node])
            put_off(w, node, wishes[node]);
    }
}

/* A call names what holds up its departure, or else its arrival. A wait that has been taken off the
 * line takes its cause along. */
static void store_call(const Waiting *w, uint32_t index) {
    TimetableCall *call = &w->revision->timetable.calls[index];
    uint32_t arrival = arrival_event(index), departure = departure_event(index);
    int64_t leaves = w->time[order_graph_node(w->graph, departure)];
    Hindrance cause = w->causes[departure];
    if (leaves > call->departure && hinders(w->causes[departure + 1]))
        cause = w->causes[departure + 1];
    if (leaves > call->departure && leaves == wished_time(w, departure))
        w->causes[departure + 1] = UNHINDERED;
    w->revision->hindrances[index] = hinders(cause) ? cause : w->causes[arrival];
    call->arrival = w->time[order_graph_node(w->graph, arrival)];
    call->departure = leaves;
}

bool waits_place(Revision *revision, Pool *pool, const OrderGraph *graph, int64_t now) {
    Pool scratch = {.context = pool->context};
    Waiting w = {revision, graph, pool_alloc(&scratch, graph->event_count, sizeof *w.time),
                 pool_alloc(&scratch, graph->event_count, sizeof *w.causes)};
    int64_t *wishes = pool_alloc(&scratch, graph->event_count, sizeof *wishes);
    revision->hindrances = pool_alloc(pool, revision->timetable.call_count, sizeof(Hindrance));
    if (context_ok(pool->context)) {
        find_causes(&w);
        wait_at_platforms(&w, wishes, now);
        for (uint32_t call = 0; call < revision->timetable.call_count; call++)
            store_call(&w, call);
    }
    pool_clear(&scratch);
    return context_ok(pool->context) &&
           context_work(pool->context, 40 * (uint64_t)graph->event_count);
}
