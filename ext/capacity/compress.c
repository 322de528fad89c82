#include "capacity/compress.h"

#include "base/sort.h"
#include "capacity/platforming/joined_holds.h"
#include "graph/longest_path.h"

enum { MOST_ARCS_SHOWN = 4 };

typedef struct {
    int64_t start, end;
} Stretch;

/* A node of the graph is a place in `trains`, and its time is the train's new start. */
typedef struct {
    Compression *result;
    const Holds *holds;
    Pool *scratch;
    Stretch *given;    /* by train */
    uint32_t *node_of; /* by train; NONE outside the window */
    Timeline timeline;
    size_t group_end; /* of the row of visits in one share group that was measured last */
    PrecedenceGraph graph;
} Compressor;

static CompressedTrain *train_at(const Compressor *compressor, uint32_t node) {
    return &compressor->result->trains.at[node];
}

static bool measure_trains(Compressor *compressor) {
    const Holds *holds = compressor->holds;
    for (uint32_t train = 0; train < roster_train_count(holds->roster); train++)
        compressor->given[train] = (Stretch){INT64_MAX, INT64_MIN};
    for (uint32_t resource = 0; resource < ids_count(holds->resources); resource++) {
        HoldList list = holds->on[resource];
        for (const Hold *hold = list.at; hold < list.at + list.count; hold++) {
            Stretch *given = &compressor->given[holds->roster->train_of[hold->path]];
            *given = (Stretch){least(given->start, hold->start), greatest(given->end, hold->end)};
        }
        if (!context_work(compressor->scratch->context, 5 * (uint64_t)list.count))
            return false;
    }
    return true;
}

/* Keeps the trains that start in the window. A circle's window has both its ends. */
static bool select_trains(Compressor *compressor, TimeWindow window) {
    Compression *result = compressor->result;
    int64_t period = compressor->holds->period;
    for (uint32_t train = 0; train < roster_train_count(compressor->holds->roster); train++) {
        if (compressor->given[train].start > compressor->given[train].end) /* it has no holds */
            continue;
        int64_t start = compressor->given[train].start,
                length = compressor->given[train].end - start;
        if (period)
            start = window.from + floor_modulo(start - window.from, period);
        if (start >= window.from && (!window.has_to || start < window.to))
            result->trains.at[result->trains.count++] =
                (CompressedTrain){start, length, 0, train, false, NONE, NONE};
    }
    compressor->graph.count = (uint32_t)result->trains.count;
    if (!sort_by_key(compressor->scratch->context, result->trains.at, result->trains.count,
                     sizeof(CompressedTrain)))
        return false;
    for (uint32_t node = 0; node < result->trains.count; node++)
        compressor->node_of[train_at(compressor, node)->train] = node;
    return true;
}

static uint64_t window_length(const Compressor *compressor, TimeWindow window) {
    int64_t end = INT64_MIN;
    for (uint32_t node = 0; node < compressor->graph.count; node++)
        end = greatest(end, train_at(compressor, node)->start + train_at(compressor, node)->length);
    return distance(window.has_from ? window.from : train_at(compressor, 0)->start,
                    window.has_to ? window.to : end);
}

static int64_t offset_in_train(const Compressor *compressor, const LappedHold *visit) {
    return visit->hold->start - compressor->given[visit->train].start;
}

/* When the run that the visit belongs to starts. */
static int64_t run_start(const Compressor *compressor, const LappedHold *visit) {
    return visit->start - offset_in_train(compressor, visit);
}

/* The run of b is to start at least `gap` after the run of a. */
static bool add_arc(Compressor *compressor, const LappedHold *a, const LappedHold *b, int64_t gap,
                    uint32_t resource) {
    uint32_t from = compressor->node_of[a->train], to = compressor->node_of[b->train];
    int64_t period = compressor->holds->period;
    int64_t moved = (run_start(compressor, b) - run_start(compressor, a)) -
                    (train_at(compressor, to)->start - train_at(compressor, from)->start);
    bool is_shared = a->start <= b->start ? holds_are_joined(a, b) : holds_are_joined(b, a);
    return array_push(
        compressor->scratch, &compressor->graph.arcs,
        (Precedence){gap, period ? moved / period : 0, from, to, resource, is_shared});
}

/* Passes over the visits of a's own share group that follow it and begin before it ends. */
static size_t first_outside_group(Compressor *compressor, const LappedHold *a) {
    const Timeline *timeline = &compressor->timeline;
    size_t first = a->span + 1, limit = laps_end(timeline, a->span);
    if (a->hold->share_group == NONE || lapped_hold_outlasts(timeline, a))
        return first;
    size_t end = compressor->group_end > first ? compressor->group_end : first;
    while (end < limit && lapped_hold_at(timeline, end).hold->share_group == a->hold->share_group)
        end++;
    compressor->group_end = end;
    while (first < end) {
        size_t middle = first + (end - first) / 2;
        if (lapped_hold_at(timeline, middle).start <= a->end)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

static bool keep_apart(Compressor *compressor, size_t place, uint32_t resource) {
    const Timeline *timeline = &compressor->timeline;
    LappedHold a = lapped_hold_at(timeline, place);
    for (size_t later = first_outside_group(compressor, &a); later < laps_end(timeline, place);
         later++) {
        LappedHold b = lapped_hold_at(timeline, later);
        if (!holds_are_joined(&a, &b)) {
            int64_t leaves = offset_in_train(compressor, &a) + (a.end - a.start);
            return add_arc(compressor, &a, &b, leaves - offset_in_train(compressor, &b), resource);
        }
        if (!context_work(compressor->scratch->context, 10))
            return false;
    }
    return true;
}

/* Trains that share a hold move as one. */
static bool keep_together(Compressor *compressor, const JoinedHolds *joins, uint32_t span,
                          uint32_t resource) {
    for (JoinWalk walk = join_walk(joins, span); join_walk_next(joins, &walk);) {
        const LappedHold *a = &walk.a, *b = &walk.b;
        int64_t gap = run_start(compressor, b) - run_start(compressor, a);
        if (!add_arc(compressor, a, b, gap, resource) || !add_arc(compressor, b, a, -gap, resource))
            return false;
    }
    return context_ok(compressor->scratch->context);
}

static bool add_arcs(Compressor *compressor, uint32_t resource) {
    Spans *spans = &compressor->timeline.spans;
    if (!timeline_load(&compressor->timeline, compressor->scratch, compressor->holds, resource))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < spans->count; i++)
        if (compressor->node_of[spans->at[i].train] != NONE)
            spans->at[kept++] = spans->at[i];
    spans->count = kept;
    compressor->group_end = 0;
    Pool pool = {.context = compressor->scratch->context};
    JoinedHolds joins;
    bool has_groups = hold_list_has_groups(&compressor->holds->on[resource]);
    bool ok = !has_groups ||
              joined_holds_create(&joins, &pool, &compressor->timeline, JOIN_BY_SHARE_GROUP, NULL);
    for (uint32_t span = 0; ok && span < kept; span++)
        ok = keep_apart(compressor, span, resource) &&
             (!has_groups || keep_together(compressor, &joins, span, resource));
    pool_clear(&pool);
    return ok && context_work(compressor->scratch->context, 30 * kept);
}

static bool refuse_order(const Compressor *compressor) {
    const PrecedenceGraph *graph = &compressor->graph;
    const Ids *trains = &compressor->holds->roster->trains;
    Text text = {.pool = compressor->scratch};
    for (size_t shown = 0; shown < graph->cycle.count && shown < MOST_ARCS_SHOWN; shown++) {
        const Precedence *arc = &graph->arcs.at[graph->cycle.at[graph->cycle.count - 1 - shown]];
        text_add_item(&text, ", ", ids_show(trains, train_at(compressor, arc->to)->train).text);
        text_add_string(&text, arc->is_shared ? " shares with " : " follows ");
        text_add_string(&text, ids_show(trains, train_at(compressor, arc->from)->train).text);
        text_add_string(&text, " on ");
        text_add_string(&text, ids_show(compressor->holds->resources, arc->resource).text);
    }
    return context_fail(compressor->scratch->context, FAULT_DISAGREEING_ROWS,
                        "no shifts keep the trains in their order without a conflict: %s%s" HINT
                        "Resolve the conflicts that conflict_pairs shows among them, give a "
                        "smaller {margin}, or split the line where they pass each other",
                        text_string(&text),
                        graph->cycle.count > MOST_ARCS_SHOWN ? ", and so on" : "");
}

static void put_in_chain(const Compressor *compressor, uint32_t arc_number) {
    const Precedence *arc = &compressor->graph.arcs.at[arc_number];
    CompressedTrain *train = train_at(compressor, arc->to);
    train->is_critical = true;
    train->behind = train_at(compressor, arc->from)->train;
    train->resource = arc->resource;
}

/* The trains that end last, and all that they touch in front of them. */
static bool mark_longest_chains(Compressor *compressor) {
    const PrecedenceGraph *graph = &compressor->graph;
    Indices waiting = {0};
    Lists tight = {0};
    uint32_t *targets = pool_alloc(compressor->scratch, graph->arcs.count, sizeof *targets);
    if (!targets || !array_reserve(compressor->scratch, &waiting, graph->count))
        return false;
    for (size_t i = 0; i < graph->arcs.count; i++) {
        const Precedence *arc = &graph->arcs.at[i];
        bool is_tight = graph->time[arc->from] + arc->gap == graph->time[arc->to];
        targets[i] = is_tight ? arc->to : graph->count;
    }
    if (!lists_group(&tight, compressor->scratch, targets, graph->arcs.count, graph->count + 1))
        return false;
    for (uint32_t node = 0; node < graph->count; node++) {
        CompressedTrain *train = train_at(compressor, node);
        train->is_critical = graph->time[node] + train->length == compressor->result->occupied;
        if (train->is_critical)
            waiting.at[waiting.count++] = node;
    }
    for (size_t next = 0; next < waiting.count; next++) {
        if (graph->reason[waiting.at[next]] != NONE)
            put_in_chain(compressor, graph->reason[waiting.at[next]]);
        List arcs = lists_get(&tight, waiting.at[next]);
        for (uint32_t i = 0; i < arcs.count; i++) {
            uint32_t from = graph->arcs.at[arcs.at[i]].from;
            if (!train_at(compressor, from)->is_critical)
                waiting.at[waiting.count++] = from;
            train_at(compressor, from)->is_critical = true;
        }
    }
    return context_work(compressor->scratch->context, 10 * graph->arcs.count);
}

static int64_t longest_use(const Compressor *compressor, uint32_t resource) {
    HoldList list = compressor->holds->on[resource];
    int64_t first = INT64_MAX, last = 0;
    for (const Hold *hold = list.at; hold < list.at + list.count; hold++) {
        uint32_t train = compressor->holds->roster->train_of[hold->path],
                 node = compressor->node_of[train];
        if (node == NONE)
            continue;
        first = least(first, compressor->graph.time[node] +
                                 (hold->start - compressor->given[train].start));
        last = greatest(last, compressor->graph.time[node] +
                                  (hold->end - compressor->given[train].start));
    }
    return last - first;
}

static bool compress_line(Compressor *compressor) {
    Compression *result = compressor->result;
    if (longest_paths_find(&compressor->graph, 0, 0) != VERDICT_YES)
        return context_ok(compressor->scratch->context) && refuse_order(compressor);
    for (uint32_t node = 0; node < compressor->graph.count; node++)
        result->occupied = greatest(result->occupied, compressor->graph.time[node] +
                                                          train_at(compressor, node)->length);
    for (uint32_t resource = 0; resource < ids_count(compressor->holds->resources); resource++) {
        result->repeat_after = greatest(result->repeat_after, longest_use(compressor, resource));
        if (!context_work(compressor->scratch->context,
                          5 * (uint64_t)compressor->holds->on[resource].count))
            return false;
    }
    return mark_longest_chains(compressor);
}

/* The times suit both periods if they can; or else the given one, or else the shortest. */
static bool compress_circle(Compressor *compressor) {
    PrecedenceGraph *graph = &compressor->graph;
    int64_t given = compressor->holds->period, shortest;
    if (maximum_cycle_ratio(graph, &shortest) != VERDICT_YES)
        return context_ok(compressor->scratch->context) && refuse_order(compressor);
    compressor->result->occupied = compressor->result->repeat_after = shortest;
    for (size_t i = 0; i < graph->cycle.count; i++)
        put_in_chain(compressor, graph->cycle.at[i]);
    if (shortest < given && longest_paths_find(graph, shortest, given) == VERDICT_NO &&
        longest_paths_find(graph, given, given) == VERDICT_NO)
        longest_paths_find(graph, shortest, shortest);
    return context_ok(compressor->scratch->context);
}

static bool compress_all(Compressor *compressor, TimeWindow window) {
    const Holds *holds = compressor->holds;
    if (!measure_trains(compressor) || !select_trains(compressor, window))
        return false;
    if (!compressor->graph.count)
        return true;
    compressor->result->window = window_length(compressor, window);
    for (uint32_t resource = 0; resource < ids_count(holds->resources); resource++)
        if (!add_arcs(compressor, resource))
            return false;
    if (!longest_paths_prepare(&compressor->graph) ||
        !(holds->period ? compress_circle(compressor) : compress_line(compressor)))
        return false;
    for (uint32_t node = 0; node < compressor->graph.count; node++) {
        CompressedTrain *train = train_at(compressor, node);
        train->shift = compressor->graph.time[node] +
                       (train_at(compressor, 0)->start - compressor->given[train->train].start);
    }
    return true;
}

bool compress(Compression *compression, Pool *pool, const Holds *holds, TimeWindow window) {
    uint32_t count = roster_train_count(holds->roster);
    TimeWindow covered;
    if (!window_of_holds(&covered, holds, pool->context))
        return false;
    if (holds->period) {
        window.from = window.has_from ? window.from : covered.from;
        window =
            (TimeWindow){window.from, least(window.to, window.from + holds->period), true, true};
    }
    *compression = (Compression){0};
    Pool scratch = {.context = pool->context};
    Compressor compressor = {compression,
                             holds,
                             &scratch,
                             pool_alloc(&scratch, count, sizeof(Stretch)),
                             pool_indices(&scratch, count),
                             .graph.pool = &scratch};
    bool ok = context_ok(pool->context) && array_reserve(pool, &compression->trains, count) &&
              compress_all(&compressor, window);
    pool_clear(&scratch);
    return ok;
}
