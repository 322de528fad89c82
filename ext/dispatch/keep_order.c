#include "dispatch/keep_order.h"

#include <string.h>

#include "base/sort.h"
#include "dispatch/plan_graph.h"

/* All arrays are by event, but for the stacks and `sorted`. */
typedef struct {
    Pool *pool;
    Plan *plan;
    const JobShop *shop;
    PlanGraph graph;
    uint32_t *sorted;    /* events, component by component, each behind those that lead to it */
    uint32_t *component; /* where it begins in `sorted` */
    uint32_t *visit, *low, *arcs_seen, *path, *open; /* Tarjan's */
    int64_t *time;
    uint32_t *reason;      /* the event that set its component's time, or NONE */
    const PlanArc *closer; /* for no: an arc on a cycle */
    uint32_t too_late;     /* or else an event */
} Retiming;

static const Operation *operation_at(const Retiming *retiming, uint32_t event) {
    return &retiming->shop->operations.at[retiming->plan->events[event].operation];
}

/* Goes on through the arcs into an event. Returns the first event not yet visited, or NONE. */
static uint32_t next_unvisited(Retiming *r, uint32_t event, bool orders_only) {
    List arcs = lists_get(&r->graph.entering, event);
    for (uint32_t *seen = &r->arcs_seen[event]; *seen < arcs.count; ++*seen) {
        const PlanArc *arc = &r->graph.arcs.at[arcs.at[*seen]];
        if (r->component[arc->from] != NONE || (orders_only && !plan_arc_orders(arc)))
            continue;
        if (r->visit[arc->from] == NONE)
            return arc->from;
        if (r->low[arc->from] < r->low[event])
            r->low[event] = r->low[arc->from];
    }
    return NONE;
}

/* Searches against the arcs, so an order that suits them already is kept. */
static bool find_components(Retiming *r, bool orders_only) {
    uint32_t visits = 0, done = 0, open = 0;
    for (uint32_t event = 0; event < r->plan->count; event++)
        r->visit[event] = r->component[event] = NONE;
    for (uint32_t root = 0; root < r->plan->count; root++) {
        r->path[0] = root;
        for (uint32_t depth = r->visit[root] == NONE; depth;) {
            uint32_t event = r->path[depth - 1];
            if (r->visit[event] == NONE) {
                r->visit[event] = r->low[event] = visits++;
                r->arcs_seen[event] = 0;
                r->open[open++] = event;
            }
            uint32_t next = next_unvisited(r, event, orders_only);
            if (next != NONE) {
                r->path[depth++] = next;
                continue;
            }
            depth--;
            for (uint32_t first = done;
                 r->low[event] == r->visit[event] && r->component[event] == NONE;) {
                r->sorted[done++] = r->open[--open];
                r->component[r->open[open]] = first;
            }
            if (!context_work(r->pool->context, 10 + 3 * (uint64_t)r->arcs_seen[event]))
                return false;
        }
    }
    return true;
}

/* All events of a component are at one instant. Returns where it ends in `sorted`. */
static uint32_t time_component(Retiming *r, uint32_t first) {
    uint32_t end = first, reason = NONE;
    int64_t time = 0;
    for (; end < r->plan->count && r->component[r->sorted[end]] == first; end++) {
        uint32_t event = r->sorted[end];
        if (operation_at(r, event)->earliest >= time) {
            time = operation_at(r, event)->earliest;
            reason = NONE;
        }
        List arcs = lists_get(&r->graph.entering, event);
        for (uint32_t k = 0; k < arcs.count; k++) {
            const PlanArc *arc = &r->graph.arcs.at[arcs.at[k]];
            if (r->component[arc->from] == first) {
                r->closer = arc->gap ? arc : r->closer;
            } else if (r->time[arc->from] + arc->gap > time) {
                time = r->time[arc->from] + arc->gap;
                reason = arc->from;
            }
        }
    }
    for (uint32_t i = first; i < end; i++) {
        r->time[r->sorted[i]] = time;
        r->reason[r->sorted[i]] = reason;
        if (time > operation_at(r, r->sorted[i])->latest)
            r->too_late = r->sorted[i];
    }
    return end;
}

static Verdict find_times(Retiming *r) {
    if (!find_components(r, false))
        return VERDICT_UNKNOWN;
    bool has_circle = false;
    for (uint32_t first = 0, end; first < r->plan->count; first = end) {
        end = time_component(r, first);
        has_circle |= end > first + 1;
        if (r->closer || r->too_late != NONE)
            return VERDICT_NO;
        if (!context_work(r->pool->context, 20 * (uint64_t)(end - first)))
            return VERDICT_UNKNOWN;
    }
    if (!has_circle)
        return VERDICT_YES;
    /* Within its instant, a circle needs an order too. */
    if (!find_components(r, true))
        return VERDICT_UNKNOWN;
    for (size_t i = 0; i < r->graph.arcs.count && !r->closer; i++) {
        const PlanArc *arc = &r->graph.arcs.at[i];
        if (plan_arc_orders(arc) && r->component[arc->from] == r->component[arc->to])
            r->closer = arc;
    }
    return r->closer ? VERDICT_NO : VERDICT_YES;
}

static bool store_times(Retiming *r) {
    Plan *plan = r->plan;
    Event *events = pool_alloc(r->pool, plan->count, sizeof *events);
    int64_t *starts = pool_alloc(r->pool, job_shop_size(r->shop), sizeof *starts);
    if (!events || !starts)
        return false;
    for (uint32_t i = 0; i < plan->count; i++)
        events[i] = (Event){r->time[r->sorted[i]], plan->events[r->sorted[i]].operation};
    if (!sort_by_key(r->pool->context, events, plan->count, sizeof *events))
        return false;
    memcpy(plan->events, events, plan->count * sizeof *events);
    plan_set_cost(plan, r->shop, starts);
    return true;
}

/* A shortest cycle through the closing arc, by breadth-first search within its component. */
static void blame_cycle(Retiming *r, bool *is_stuck) {
    uint32_t *queue = r->open, *towards = r->reason, start = r->closer->from, count = 1;
    for (uint32_t event = 0; event < r->plan->count; event++)
        towards[event] = NONE;
    queue[0] = towards[start] = start;
    for (uint32_t i = 0; i < count; i++) {
        List arcs = lists_get(&r->graph.entering, queue[i]);
        for (uint32_t k = 0; k < arcs.count; k++) {
            const PlanArc *arc = &r->graph.arcs.at[arcs.at[k]];
            if (towards[arc->from] == NONE && r->component[arc->from] == r->component[start] &&
                (plan_arc_orders(arc) || r->closer->gap)) {
                towards[arc->from] = queue[i];
                queue[count++] = arc->from;
            }
        }
    }
    is_stuck[operation_at(r, start)->train] = true;
    for (uint32_t event = r->closer->to; event != start; event = towards[event])
        is_stuck[operation_at(r, event)->train] = true;
}

static void blame_path(const Retiming *r, bool *is_stuck) {
    for (uint32_t event = r->too_late; event != NONE; event = r->reason[event])
        for (uint32_t first = r->component[event], i = first;
             i < r->plan->count && r->component[r->sorted[i]] == first; i++)
            is_stuck[operation_at(r, r->sorted[i])->train] = true;
}

static bool prepare(Retiming *r) {
    uint32_t **arrays[] = {&r->sorted,    &r->component, &r->visit, &r->low,
                           &r->arcs_seen, &r->path,      &r->open,  &r->reason};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        *arrays[i] = pool_alloc(r->pool, r->plan->count, sizeof(uint32_t));
        if (!*arrays[i])
            return false;
    }
    r->time = pool_alloc(r->pool, r->plan->count, sizeof *r->time);
    return r->time && plan_graph_build(&r->graph, r->pool, r->plan, r->shop);
}

Verdict plan_keep_order_or_blame(Plan *plan, const JobShop *shop, Context *context,
                                 bool *is_stuck) {
    Pool scratch = {.context = context};
    Retiming retiming = {.pool = &scratch, .plan = plan, .shop = shop, .too_late = NONE};
    Verdict verdict = prepare(&retiming) ? find_times(&retiming) : VERDICT_UNKNOWN;
    if (verdict == VERDICT_YES && !store_times(&retiming))
        verdict = VERDICT_UNKNOWN;
    if (verdict == VERDICT_NO && is_stuck && retiming.closer)
        blame_cycle(&retiming, is_stuck);
    else if (verdict == VERDICT_NO && is_stuck)
        blame_path(&retiming, is_stuck);
    pool_clear(&scratch);
    return verdict;
}

Verdict plan_keep_order(Plan *plan, const JobShop *shop, Context *context) {
    return plan_keep_order_or_blame(plan, shop, context, NULL);
}
