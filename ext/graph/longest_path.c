#include "graph/longest_path.h"

#include "base/integers.h"

#define MAX_TIME (INT64_MAX / 4)

bool longest_paths_prepare(PrecedenceGraph *graph) {
    Pool *pool = graph->pool;
    uint32_t *sources = pool_alloc(pool, graph->arcs.count, sizeof *sources);
    graph->time = pool_alloc(pool, graph->count, sizeof *graph->time);
    graph->reason = pool_indices(pool, graph->count);
    graph->mark = pool_indices(pool, graph->count);
    graph->moved = pool_alloc(pool, graph->count, sizeof *graph->moved);
    if (!context_ok(pool->context))
        return false;
    for (size_t i = 0; i < graph->arcs.count; i++)
        sources[i] = graph->arcs.at[i].from;
    return lists_group(&graph->leaving, pool, sources, graph->arcs.count, graph->count) &&
           array_reserve(pool, &graph->cycle, graph->count);
}

static bool refuse_range(const PrecedenceGraph *graph) {
    return context_fail(graph->pool->context, FAULT_LIMIT,
                        "one after another, the trains take longer than 64 bits can count" HINT
                        "Use a larger unit");
}

/* The least time that an arc allows its `to`. */
static bool demand(const PrecedenceGraph *graph, const Precedence *arc, int64_t period,
                   int64_t *time) {
    int64_t credit = 0;
    if (arc->laps && period &&
        (!checked_multiply(arc->laps, period, &credit) || magnitude(credit) > MAX_TIME))
        return refuse_range(graph);
    *time = graph->time[arc->from] + arc->gap - credit;
    return *time <= MAX_TIME || refuse_range(graph);
}

/* One round. Returns whether any node moved; false on failure too. */
static bool relax_arcs(PrecedenceGraph *graph, int64_t shortest, int64_t longest) {
    bool any = false;
    for (uint32_t node = 0; node < graph->count; node++) {
        if (!graph->moved[node])
            continue;
        graph->moved[node] = false;
        List leaving = lists_get(&graph->leaving, node);
        for (uint32_t i = 0; i < leaving.count; i++) {
            const Precedence *arc = &graph->arcs.at[leaving.at[i]];
            int64_t time = 0;
            if (!demand(graph, arc, arc->laps > 0 ? shortest : longest, &time))
                return false;
            if (time > graph->time[arc->to]) {
                graph->time[arc->to] = time;
                graph->reason[arc->to] = leaving.at[i];
                graph->moved[arc->to] = any = true;
            }
        }
        if (!context_work(graph->pool->context, 10 * (uint64_t)leaving.count))
            return false;
    }
    return context_work(graph->pool->context, 10 * (uint64_t)graph->count) && any;
}

static uint32_t predecessor(const PrecedenceGraph *graph, uint32_t node) {
    uint32_t reason = graph->reason[node];
    return reason == NONE ? NONE : graph->arcs.at[reason].from;
}

/* Leaves `cycle` as it is if there is none. */
static bool find_cycle(PrecedenceGraph *graph) {
    for (uint32_t node = 0; node < graph->count; node++)
        graph->mark[node] = NONE;
    for (uint32_t first = 0; first < graph->count; first++) {
        uint32_t node = first;
        for (; node != NONE && graph->mark[node] == NONE; node = predecessor(graph, node))
            graph->mark[node] = first;
        if (node == NONE || graph->mark[node] != first)
            continue;
        graph->cycle.count = 0;
        for (; graph->mark[node] == first; node = predecessor(graph, node)) {
            graph->cycle.at[graph->cycle.count++] = graph->reason[node];
            graph->mark[node] = NONE;
        }
        return true;
    }
    return false;
}

Verdict longest_paths_find(PrecedenceGraph *graph, int64_t shortest, int64_t longest) {
    for (uint32_t node = 0; node < graph->count; node++) {
        graph->time[node] = 0;
        graph->reason[node] = NONE;
        graph->moved[node] = true;
    }
    while (relax_arcs(graph, shortest, longest))
        if (find_cycle(graph))
            return VERDICT_NO;
    return context_ok(graph->pool->context) ? VERDICT_YES : VERDICT_UNKNOWN;
}

static bool add_up_cycle(const PrecedenceGraph *graph, int64_t *gap, int64_t *laps) {
    *gap = *laps = 0;
    for (size_t i = 0; i < graph->cycle.count; i++) {
        const Precedence *arc = &graph->arcs.at[graph->cycle.at[i]];
        if (!checked_add(*gap, arc->gap, gap) || !checked_add(*laps, arc->laps, laps))
            return refuse_range(graph);
    }
    return true;
}

/* Every period so far is a proved lower bound. So a cycle that gains nothing from a longer one
 * rules them all out. */
Verdict maximum_cycle_ratio(PrecedenceGraph *graph, int64_t *period) {
    Verdict verdict;
    graph->cycle.count = 0;
    for (*period = 0; (verdict = longest_paths_find(graph, *period, *period)) == VERDICT_NO;) {
        int64_t gap, laps;
        if (!add_up_cycle(graph, &gap, &laps))
            return VERDICT_UNKNOWN;
        if (laps <= 0)
            break;
        *period = (gap - 1) / laps + 1;
    }
    return verdict;
}
