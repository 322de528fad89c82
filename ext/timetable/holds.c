#include "timetable/holds.h"

#include "base/integers.h"
#include "base/sort.h"
#include "timetable/refusals.h"

const Field ALLOCATION_RESOURCE = {.name = "resource"};
const Field ALLOCATION_START = {"start_time", "start", OF_TIMES};
const Field ALLOCATION_END = {"end_time", "end", OF_TIMES, .not_before = &ALLOCATION_START};
const Field ALLOCATION_SHARE_GROUP = {"share_group", .need = NEED_NEVER};

const Schema ALLOCATIONS = {
    "allocations",
    FIELDS(&ALLOCATION_RESOURCE, &ALLOCATION_START, &ALLOCATION_END, &ALLOCATION_SHARE_GROUP),
    .group = &TRAIN_FIELDS, .has_parts = true};

/* Holds are cut from blocks of about this many, as one block could not take 100 million. */
enum { HOLDS_PER_BLOCK = 1 << 24 };

/* On a circle, a hold's length and two periods must add up within 64 bits. Nanoseconds since 1970
 * are within these limits. */
#define MAX_PERIOD (INT64_MAX / 16)
#define MAX_ON_CIRCLE (INT64_MAX / 4)

bool holds_note(const Table *table, const HoldOptions *options, Timescale *scale) {
    timescale_note(scale, options->period);
    timescale_note(scale, options->margin);
    return table_note(table, &ALLOCATION_START, scale) && table_note(table, &ALLOCATION_END, scale);
}

static bool lengthen(const Holds *holds, int64_t start, int64_t margin, int64_t *end) {
    if (*end < start && holds->period) {
        int64_t short_by = (int64_t)(distance(*end, start) % (uint64_t)holds->period);
        if (!checked_add(start, (holds->period - short_by) % holds->period, end))
            return false;
    }
    return checked_add(*end, margin, end) &&
           (!holds->period ||
            (magnitude(start) <= MAX_ON_CIRCLE && magnitude(*end) <= MAX_ON_CIRCLE));
}

/* Wraps the ends that come before their starts, and adds the margin. */
static bool set_ends(const Holds *holds, Table *table, int64_t margin) {
    const int64_t *starts = table_column(table, &ALLOCATION_START)->digits;
    int64_t *ends = table_column(table, &ALLOCATION_END)->digits;
    for (uint32_t i = 0; (margin || holds->period) && i < table->count; i++) {
        Shown buffer;
        int64_t given = ends[i];
        if (!lengthen(holds, starts[i], margin, &ends[i]) &&
            !table_fault(table, FAULT_LIMIT, table_row(table, i), &ALLOCATION_END,
                         timescale_time(&holds->scale, given, &buffer),
                         "with the %s, this hold is past the range of 64 bits" HINT
                         "Count the times from a nearer origin, or in a larger unit",
                         holds->period ? "period" : "margin"))
            return false;
        if (!context_work(table->pool->context, 2))
            return false;
    }
    return true;
}

static HoldColumns columns_of(const Table *table, int64_t margin) {
    const TableColumn *groups = table_column(table, &ALLOCATION_SHARE_GROUP);
    HoldColumns columns = {.starts = table_column(table, &ALLOCATION_START)->digits,
                           .ends = table_column(table, &ALLOCATION_END)->digits,
                           .paths = table->owners,
                           .groups = ids_count(groups->names) ? groups->ids : NULL,
                           .path_count = table_roster(table)->path_count};
    if (table->packed.count) {
        columns.packed = table->packed.at;
        columns.start_origin = table->packed.origin;
        columns.end_origin = table->packed.origin + margin;
    }
    return columns;
}

static bool group_rows(HoldColumns *columns, const Table *table, Pool *pool) {
    const TableColumn *resources = table_column(table, &ALLOCATION_RESOURCE);
    return lists_group(&columns->rows_on, pool, resources->ids, table->count,
                       ids_count(resources->names));
}

/* Gives each resource room for its rows. */
static bool make_room(Holds *holds, const Lists *rows_on, Pool *pool) {
    uint32_t resources = lists_count(rows_on);
    HoldList *on = holds->on = pool_zeroed(pool, resources, sizeof *on);
    for (uint32_t first = 0, end; on && first < resources; first = end) {
        size_t size = lists_get(rows_on, first).count;
        for (end = first + 1;
             end < resources && size + lists_get(rows_on, end).count <= HOLDS_PER_BLOCK; end++)
            size += lists_get(rows_on, end).count;
        Hold *block = pool_alloc(pool, size, sizeof *block);
        if (!block)
            return false;
        for (uint32_t resource = first; resource < end; resource++) {
            on[resource].at = block;
            block += lists_get(rows_on, resource).count;
        }
    }
    return on != NULL;
}

static bool gather_all(Holds *holds, Table *table) {
    HoldColumns columns = columns_of(table, holds->margin);
    return group_rows(&columns, table, &table->scratch) &&
           make_room(holds, &columns.rows_on, table->pool) &&
           gather_holds(&(Gatherer){0}, &table->scratch, &columns, 0, ids_count(holds->resources),
                        holds->on);
}

/* To write all holds out would touch as much memory again, which takes longer than to sort them. */
static void keep_columns(Holds *holds, Table *table) {
    holds->columns = columns_of(table, holds->margin);
    pool_move(table->pool, &table->scratch, table->packed.at);
    pool_move(table->pool, &table->scratch, table_column(table, &ALLOCATION_START)->digits);
    pool_move(table->pool, &table->scratch, table_column(table, &ALLOCATION_END)->digits);
    pool_move(table->pool, &table->scratch, table_column(table, &ALLOCATION_SHARE_GROUP)->ids);
    pool_move(table->pool, &table->scratch, table->owners);
}

static void keep_rows(Holds *holds, Table *table) {
    uint32_t *resources = table_column(table, &ALLOCATION_RESOURCE)->ids;
    pool_move(table->pool, &table->scratch, resources);
    holds->resource_of = resources;
    holds->row_count = table->count;
}

/* Sets `outlasts` and `origin`. Dates are reported in the period of the earliest, not in 1970. */
static bool measure_paths(Holds *holds, Table *table) {
    const int64_t *starts = table_column(table, &ALLOCATION_START)->digits;
    const int64_t *ends = table_column(table, &ALLOCATION_END)->digits;
    uint32_t count = holds->roster->path_count;
    int64_t *first = pool_alloc(&table->scratch, count, sizeof *first), earliest = INT64_MAX;
    holds->outlasts = pool_zeroed(table->pool, count, sizeof *holds->outlasts);
    if (!first || !holds->outlasts)
        return false;
    for (uint32_t path = 0; path < count; path++)
        first[path] = INT64_MAX;
    for (uint32_t i = 0; i < table->count; i++) {
        first[table->owners[i]] = least(first[table->owners[i]], starts[i]);
        earliest = least(earliest, starts[i]);
    }
    for (uint32_t i = 0; i < table->count; i++)
        holds->outlasts[table->owners[i]] |= ends[i] - first[table->owners[i]] >= holds->period;
    if (table->count && (holds->scale.form == FORM_LOCAL || holds->scale.form == FORM_UTC))
        holds->origin = earliest - floor_modulo(earliest, holds->period);
    return context_work(table->pool->context, 4 * (uint64_t)table->count);
}

static bool can_stay_packed(const Table *table, const Timescale *scale, int64_t margin) {
    int64_t end;
    return table->packed.count && timescale_is_plain(scale) &&
           checked_add(table->packed.origin + table->packed.latest, margin, &end);
}

static bool finish_times(Holds *holds, Table *table, const HoldOptions *options) {
    return table_unpack(table) && table_to_ticks(table, &ALLOCATION_START, &holds->scale) &&
           table_to_ticks(table, &ALLOCATION_END, &holds->scale) &&
           table_period(table, &holds->scale, options->period, MAX_PERIOD, &holds->period) &&
           set_ends(holds, table, timescale_ticks(&holds->scale, options->margin));
}

bool holds_build(Holds *holds, Table *table, const HoldOptions *options, const Timescale *scale) {
    int64_t margin = timescale_ticks(scale, options->margin);
    *holds = (Holds){
        .resources = table_column(table, &ALLOCATION_RESOURCE)->names,
        .share_groups = table_column(table, &ALLOCATION_SHARE_GROUP)->names,
        .roster = table_roster(table),
        .scale = *scale,
        .margin = margin,
        .closed = options->closed,
    };
    bool is_doubtful = refusals_may_apply(table);
    if ((is_doubtful || !can_stay_packed(table, scale, margin)) &&
        !finish_times(holds, table, options))
        return false;
    if (is_doubtful && !refusals_find(holds, table, options))
        return false;
    if (table->faults)
        return true;
    if (holds->period && !measure_paths(holds, table))
        return false;
    if (options->is_lazy || options->keeps_rows)
        keep_columns(holds, table);
    if (options->keeps_rows)
        keep_rows(holds, table);
    bool ok = options->is_lazy ? group_rows(&holds->columns, table, table->pool)
                               : gather_all(holds, table);
    table_release(table);
    return ok;
}

bool holds_replace(Holds *holds, Pool *pool, const HoldRow *rows, uint32_t count, int64_t margin) {
    uint32_t resource_count = ids_count(holds->resources);
    int64_t *starts = pool_alloc(pool, count, sizeof *starts);
    int64_t *ends = pool_alloc(pool, count, sizeof *ends);
    uint32_t *paths = pool_indices(pool, count), *groups = pool_indices(pool, count);
    uint32_t *resources = pool_indices(pool, count);
    if (!context_ok(pool->context) || !context_work(pool->context, 10 * (uint64_t)count))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        starts[i] = rows[i].hold.start;
        ends[i] = rows[i].hold.end + margin;
        paths[i] = rows[i].hold.path;
        groups[i] = rows[i].hold.share_group;
        resources[i] = rows[i].resource;
    }
    HoldColumns columns = {starts, ends, .paths = paths,
                           .groups = ids_count(holds->share_groups) ? groups : NULL,
                           .path_count = holds->roster->path_count};
    return lists_group(&columns.rows_on, pool, resources, count, resource_count) &&
           make_room(holds, &columns.rows_on, pool) &&
           gather_holds(&(Gatherer){0}, pool, &columns, 0, resource_count, holds->on);
}

static int compare_rows(const void *left, const void *right, const void *data) {
    const HoldRow *a = left, *b = right;
    (void)data;
    if (a->hold.path != b->hold.path)
        return order_of(a->hold.path, b->hold.path);
    if (a->hold.start != b->hold.start)
        return order_of(a->hold.start, b->hold.start);
    if (a->resource != b->resource)
        return order_of(a->resource, b->resource);
    if (a->hold.end != b->hold.end)
        return order_of(a->hold.end, b->hold.end);
    return order_of(a->hold.share_group, b->hold.share_group);
}

bool hold_rows_sort(HoldRow *rows, uint32_t count, Context *context) {
    return sort_by(context, rows, count, sizeof *rows, compare_rows, NULL);
}
