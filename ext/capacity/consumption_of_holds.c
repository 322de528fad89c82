#include "base/disjoint_sets.h"
#include "base/sort.h"
#include "capacity/compress.h"
#include "capacity/consumption.h"

/* A train's rows, and the step in which it enters. */
typedef struct {
    int64_t step_start;
    uint32_t first, end;
} EnteringTrain;

typedef struct {
    Consumptions *result;
    Pool *pool, *scratch;
    const Holds *holds;
    HoldRow *rows;    /* by path and start */
    uint32_t *parent; /* by resource: the sets that trains tie together */
    ARRAY(EnteringTrain) trains;
    ARRAY(HoldRow) of_step;
    int64_t *shift;   /* by train */
    uint32_t *row_of; /* by leading resource: its latest row of the result, or NONE */
} StairwayReport;

static bool list_trains(StairwayReport *report, int64_t step) {
    const HoldRow *rows = report->rows;
    uint32_t count = report->holds->row_count;
    Context *context = report->pool->context;
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        for (; end < count && rows[end].hold.path == rows[first].hold.path; end++)
            sets_join(report->parent, rows[first].resource, rows[end].resource);
        EnteringTrain train = {rows[first].hold.start, first, end};
        if (!array_push(report->scratch, &report->trains, train) ||
            !context_work(context, 20 * (uint64_t)(end - first)))
            return false;
    }
    bool ok = sort_by_key(context, report->trains.at, report->trains.count, sizeof(EnteringTrain));
    for (size_t i = 0; ok && i < report->trains.count; i++)
        ok = consumption_step_at(0, report->trains.at[i].step_start, step, context,
                                 &report->trains.at[i].step_start);
    return ok;
}

/* The first train of a step on some track gives the row its ends. */
static bool add_train(StairwayReport *report, const EnteringTrain *train) {
    Consumptions *result = report->result;
    uint32_t entry = report->rows[train->first].resource;
    uint32_t *row = &report->row_of[set_leader(report->parent, entry)];
    if (*row == NONE || result->at[*row].start != train->step_start) {
        *row = (uint32_t)result->count;
        if (!array_push(report->pool, result,
                        (Consumption){train->step_start, .from = entry,
                                      .to = report->rows[train->end - 1].resource, .track = entry}))
            return false;
    }
    result->at[*row].trains++;
    for (uint32_t i = train->first; i < train->end; i++)
        if (!array_push(report->scratch, &report->of_step, report->rows[i]))
            return false;
    return true;
}

/* The trains could run again once each resource is free, so the one in use for longest counts. */
static void measure_resource(StairwayReport *report, uint32_t resource, HoldList list) {
    int64_t first = INT64_MAX, last = INT64_MIN;
    for (const Hold *hold = list.at; hold < list.at + list.count; hold++) {
        int64_t shift = report->shift[report->holds->roster->train_of[hold->path]];
        first = least(first, hold->start - list.at->start + shift);
        last = greatest(last, hold->end - list.at->start + shift);
    }
    Consumption *row = &report->result->at[report->row_of[set_leader(report->parent, resource)]];
    if (last - first > row->compressed) {
        row->compressed = last - first;
        row->track = resource;
    }
}

static bool compress_step(StairwayReport *report, Pool *pool) {
    Holds holds = *report->holds;
    Compression compression;
    if (!holds_replace(&holds, pool, report->of_step.at, (uint32_t)report->of_step.count,
                       holds.margin) ||
        !compress(&compression, pool, &holds, (TimeWindow){.from = INT64_MIN, .to = INT64_MAX}))
        return false;
    for (size_t i = 0; i < compression.trains.count; i++)
        report->shift[compression.trains.at[i].train] = compression.trains.at[i].shift;
    for (uint32_t resource = 0; resource < ids_count(holds.resources); resource++)
        if (holds.on[resource].count)
            measure_resource(report, resource, holds.on[resource]);
    return context_work(pool->context, 20 * report->of_step.count +
                                           10 * (uint64_t)roster_train_count(holds.roster));
}

static bool add_steps(StairwayReport *report) {
    const EnteringTrain *trains = report->trains.at;
    bool ok = true;
    for (size_t i = 0; ok && i < report->trains.count; i++) {
        ok = add_train(report, &trains[i]);
        if (i + 1 < report->trains.count && trains[i + 1].step_start == trains[i].step_start)
            continue;
        Pool pool = {.context = report->pool->context};
        ok = ok && compress_step(report, &pool);
        pool_clear(&pool);
        report->of_step.count = 0;
    }
    return ok;
}

static int compare_tracks(const void *a, const void *b, const void *data) {
    uint32_t *parent = ((const StairwayReport *)data)->parent;
    return order_of(set_leader(parent, ((const Consumption *)a)->from),
                    set_leader(parent, ((const Consumption *)b)->from));
}

bool consumption_of_holds(Consumptions *result, Pool *pool, const Holds *holds, int64_t step) {
    Context *context = pool->context;
    Pool scratch = {.context = context};
    StairwayReport report = {
        result,
        pool,
        &scratch,
        holds,
        .rows = pool_alloc(&scratch, holds->row_count, sizeof(HoldRow)),
        .parent = pool_indices(&scratch, ids_count(holds->resources)),
        .shift = pool_alloc(&scratch, roster_train_count(holds->roster), sizeof(int64_t)),
        .row_of = pool_indices(&scratch, ids_count(holds->resources))};
    for (uint32_t i = 0; report.rows && i < holds->row_count; i++)
        report.rows[i] = holds_row(holds, i);
    bool ok =
        report.rows && context_ok(context) &&
        hold_rows_sort(report.rows, holds->row_count, context) && list_trains(&report, step) &&
        add_steps(&report) &&
        sort_by(context, result->at, result->count, sizeof *result->at, compare_tracks, &report);
    pool_clear(&scratch);
    return ok;
}
