/* From a revision to a plan of its job shop, and back. */
#include "base/integers.h"
#include "base/sort.h"
#include "events/timetable/shop_model.h"

/* An event, and its place within its instant. */
typedef struct {
    int64_t rank;
    Event event;
} RankedEvent;

typedef struct {
    const ShopModel *model;
    const Revision *revision;
    int64_t *rank; /* by event; there is room between two */
    RankedEvent *events;
    uint32_t count;
} PlanWriter;

/* The one for that place, or else the first. */
static uint32_t operation_at(const ShopModel *model, uint32_t first, uint32_t end, uint32_t place) {
    for (uint32_t i = first; i < end; i++)
        if (model->places.at[i] == place)
            return i;
    return first;
}

static void write_event(PlanWriter *w, int64_t rank, int64_t time, uint32_t operation) {
    w->events[w->count++] = (RankedEvent){rank, {time, operation}};
}

static void write_train(PlanWriter *w, uint32_t train) {
    const Timetable *timetable = &w->revision->timetable;
    const TimetableTrain *at = &timetable->trains[train];
    if (w->revision->is_cancelled[train]) {
        write_event(w, 0, 0, w->model->shop.first_operation[train]);
        return;
    }
    for (uint32_t event = arrival_event(at->first); event < arrival_event(at->end); event++)
        write_event(
            w, w->rank[event], event_time(timetable, event),
            operation_at(w->model, w->model->first_operation[event], w->model->end_operation[event],
                         is_last_event(timetable, event) ? NONE : event_place(w->revision, event)));
}

static void write_stay(PlanWriter *w, const StayOperations *operations) {
    const Revision *revision = w->revision;
    VehicleStay stay = vehicles_stay(&revision->vehicles, &revision->timetable, operations->leader);
    int64_t first = NEVER, last = 0;
    for (uint32_t call = operations->leader; call != NONE;
         call = next_in_stay(&revision->vehicles, call)) {
        first = least(first, w->rank[arrival_event(call)]);
        last = greatest(last, w->rank[departure_event(call)]);
    }
    if (operations->first < operations->platforms)
        write_event(w, 0, w->model->shop.operations.at[operations->first].earliest,
                    operations->first);
    write_event(w, first - 1, stay.arrival,
                operation_at(w->model, operations->platforms, operations->exit,
                             event_place(revision, arrival_event(operations->leader))));
    write_event(w, last + 1, stay.departure, operations->exit);
}

static void write_events(PlanWriter *w, const OrderGraph *graph) {
    const ShopModel *model = w->model;
    for (uint32_t event = 0; event < graph->event_count; event++)
        w->rank[event] = 3 * ((int64_t)graph->event_count + event + 1);
    for (size_t i = 0; i < graph->sorted.count; i++)
        w->rank[graph->sorted.at[i]] = 3 * ((int64_t)i + 1);
    for (uint32_t event = 0; event < graph->event_count; event++)
        if (order_graph_node(graph, event) != event)
            w->rank[event] = w->rank[order_graph_node(graph, event)];
    for (uint32_t train = 0; train < w->revision->timetable.train_count; train++)
        write_train(w, train);
    for (size_t i = 0; i < model->stays.count; i++)
        write_stay(w, &model->stays.at[i]);
    for (uint32_t i = model->first_closure; i < job_shop_size(&model->shop); i++)
        write_event(w, 6 * ((int64_t)graph->event_count + 1), model->shop.operations.at[i].earliest,
                    i);
}

bool shop_model_write_plan(Plan *plan, const ShopModel *model, const OrderGraph *graph,
                           Context *context) {
    Pool scratch = {.context = context};
    PlanWriter w = {model, graph->revision,
                    pool_alloc(&scratch, graph->event_count, sizeof *w.rank),
                    pool_alloc(&scratch, job_shop_size(&model->shop), sizeof *w.events), 0};
    if (context_ok(context))
        write_events(&w, graph);
    bool ok = context_ok(context) && context_work(context, 20 * (uint64_t)w.count) &&
              sort_by_key(context, w.events, w.count, sizeof *w.events);
    for (plan->count = 0; ok && plan->count < w.count; plan->count++)
        plan->events[plan->count] = w.events[plan->count].event;
    pool_clear(&scratch);
    return ok && sort_by_key(context, plan->events, plan->count, sizeof *plan->events);
}

static uint32_t used_operation(const int64_t *starts, uint32_t first, uint32_t end) {
    for (uint32_t i = first; i < end; i++)
        if (starts[i] != NEVER)
            return i;
    return NONE;
}

static uint32_t platform_at(const Places *places, uint32_t place) {
    return place < places->first_station ? place - places->first_platform : NONE;
}

static void read_call(Revision *base, const ShopModel *model, const int64_t *starts,
                      uint32_t index) {
    TimetableCall *call = &base->timetable.calls[index];
    const uint32_t *first = &model->first_operation[arrival_event(index)];
    const uint32_t *end = &model->end_operation[arrival_event(index)];
    uint32_t arrival = used_operation(starts, first[0], end[0]);
    uint32_t departure = used_operation(starts, first[1], end[1]);
    if (arrival == NONE) {
        base->is_cancelled[call->train] = true;
        *call = base->planned->calls[index];
        return;
    }
    call->arrival = starts[arrival];
    call->departure = starts[departure];
    call->platform = platform_at(base->places, model->places.at[arrival]);
    uint32_t track = model->places.at[departure];
    call->track = track == NONE
                      ? base->timetable.calls[vehicles_run_leader(&base->vehicles, index)].track
                      : (uint8_t)(track - base->places->first_track[call->section] + 1);
}

static void read_stay(Revision *base, const ShopModel *model, const int64_t *starts,
                      const StayOperations *stay) {
    uint32_t used = used_operation(starts, stay->platforms, stay->exit);
    for (uint32_t i = stay->leader; i != NONE; i = next_in_stay(&base->vehicles, i))
        if (!base->is_cancelled[base->timetable.calls[i].train])
            base->timetable.calls[i].platform = platform_at(base->places, model->places.at[used]);
}

bool shop_model_read_plan(Revision *base, Pool *pool, const ShopModel *model, const Plan *plan) {
    Timetable *timetable = &base->timetable;
    int64_t *starts = pool_alloc(pool, job_shop_size(&model->shop), sizeof *starts);
    base->ranks = pool_alloc(pool, 2 * (size_t)timetable->call_count, sizeof *base->ranks);
    if (!starts || !base->ranks)
        return false;
    plan_starts(plan, &model->shop, starts);
    for (uint32_t call = 0; call < timetable->call_count; call++)
        read_call(base, model, starts, call);
    for (size_t i = 0; i < model->stays.count; i++)
        read_stay(base, model, starts, &model->stays.at[i]);
    for (uint32_t i = 0; i < plan->count; i++)
        starts[plan->events[i].operation] = i;
    for (uint32_t event = 0; event < 2 * timetable->call_count; event++) {
        uint32_t used =
            used_operation(starts, model->first_operation[event], model->end_operation[event]);
        base->ranks[event] = used == NONE ? 0 : (uint32_t)starts[used];
    }
    pool_free(pool, starts);
    for (uint32_t i = 0; i < timetable->links.count; i++) {
        const TrainLink *link = &timetable->links.at[i];
        const TimetableCall *from = &timetable->calls[link->from],
                            *to = &timetable->calls[link->to];
        if (base->is_cancelled[from->train] || base->is_cancelled[to->train])
            base->is_broken[i] = false;
        else if (link->kind != LINK_COUPLED && to->departure < from->arrival + link->min_time)
            base->is_broken[i] = true;
    }
    return context_work(pool->context, 10 * (uint64_t)job_shop_size(&model->shop)) &&
           vehicles_find(&base->vehicles, pool, timetable);
}
