#include "conflict/holds.h"

#include "base/integers.h"
#include "base/sort.h"

/* Holds are cut from blocks of about this many, as one block could not take 100 million. */
enum { HOLDS_PER_BLOCK = 1 << 24 };

enum { ROWS_BETWEEN_POLLS = 1024 };

/* On a circle, a hold's length and two periods must add up within 64 bits. Nanoseconds since 1970
 * are within these limits. */
#define MAX_PERIOD (INT64_MAX / 16)
#define MAX_ON_CIRCLE (INT64_MAX / 4)

bool holds_note(const Table *table, const HoldOptions *options, Timescale *scale) {
    timescale_note(scale, options->period);
    timescale_note(scale, options->margin);
    return table_note(table, ALLOCATION_START, scale) && table_note(table, ALLOCATION_END, scale);
}

static bool set_period(Holds *holds, const Table *table, Quantity period) {
    holds->period = timescale_ticks(&holds->scale, period);
    if (period.form != FORM_NONE && (holds->period < 1 || holds->period > MAX_PERIOD))
        return context_fail(table->pool->context,
                            "period = %s is out of the range that 64 bits can count in the steps "
                            "of table %s. Use another unit",
                            quantity_show(period).text, table->name.text);
    return true;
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
    const int64_t *starts = table->columns[ALLOCATION_START].digits;
    int64_t *ends = table->columns[ALLOCATION_END].digits;
    for (uint32_t i = 0; (margin || holds->period) && i < table->count; i++) {
        Shown buffer;
        int64_t given = ends[i];
        if (!lengthen(holds, starts[i], margin, &ends[i]) &&
            !table_fault(table, table_row(table, i), ALLOCATION_END,
                         timescale_time(&holds->scale, given, &buffer),
                         "with the %s, this hold is past the range of 64 bits. Count the times "
                         "from a nearer origin, or in a larger unit",
                         holds->period ? "period" : "margin"))
            return false;
        if (!context_work(table->pool->context, 2))
            return false;
    }
    return true;
}

/* Gives each resource room for its rows, and a count of 0. */
static bool make_room(Holds *holds, const Table *table) {
    uint32_t resources = ids_count(holds->resources);
    HoldList *on = holds->on = pool_zeroed(table->pool, resources, sizeof *on);
    if (!on)
        return false;
    for (uint32_t i = 0; i < table->count; i++)
        on[table->columns[ALLOCATION_RESOURCE].ids[i]].count++;
    for (uint32_t first = 0, end; first < resources; first = end) {
        size_t size = on[first].count;
        for (end = first + 1; end < resources && size + on[end].count <= HOLDS_PER_BLOCK; end++)
            size += on[end].count;
        Hold *block = pool_alloc(table->pool, size, sizeof *block);
        if (!block)
            return false;
        for (uint32_t resource = first; resource < end; resource++) {
            on[resource].at = block;
            block += on[resource].count;
            on[resource].count = 0;
        }
    }
    return true;
}

static inline Hold hold_of_row(const Table *table, uint32_t index) {
    const TableColumn *columns = table->columns;
    const uint32_t *groups = columns[ALLOCATION_SHARE_GROUP].ids;
    return (Hold){columns[ALLOCATION_START].digits[index], columns[ALLOCATION_END].digits[index],
                  table->paths[index], groups ? groups[index] : NONE};
}

static bool distribute(Holds *holds, const Table *table) {
    const uint32_t *resources = table->columns[ALLOCATION_RESOURCE].ids;
    Table rows = *table; /* a copy, so that the loop keeps its columns in registers */
    HoldList *on = holds->on;
    for (uint32_t i = 0; i < rows.count;) {
        for (uint32_t end = (uint32_t)least(i + ROWS_BETWEEN_POLLS, rows.count); i < end; i++) {
            HoldList *list = &on[resources[i]];
            list->at[list->count++] = hold_of_row(&rows, i);
        }
        if (!context_work(table->pool->context, 10 * (uint64_t)ROWS_BETWEEN_POLLS))
            return false;
    }
    return true;
}

static int compare_groups(const void *a, const void *b, const void *data) {
    (void)data;
    return order_of(((const Hold *)a)->share_group, ((const Hold *)b)->share_group);
}

static int compare_ties(const void *left, const void *right, const void *data) {
    const Hold *a = left, *b = right;
    if (a->path != b->path)
        return order_of(a->path, b->path);
    return a->end != b->end ? order_of(a->end, b->end) : compare_groups(a, b, data);
}

static bool sort_ties(Context *context, HoldList *list) {
    for (uint32_t first = 0, end; first < list->count; first = end) {
        for (end = first + 1; end < list->count && list->at[end].start == list->at[first].start;)
            end++;
        if (end - first > 1 &&
            !sort_by(context, list->at + first, end - first, sizeof(Hold), compare_ties, NULL))
            return false;
    }
    return true;
}

/* Merges the holds of one path and share group that overlap or touch. Rows of different groups
 * stay apart, because each is shared with other trains. The holds of a group come in the order of
 * their starts. `latest` has each path's last hold; what other resources left there is harmless. */
static void merge(HoldList *list, uint32_t *latest) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        Hold hold = list->at[i];
        uint32_t place = latest[hold.path];
        Hold *earlier = place < kept ? &list->at[place] : NULL;
        if (earlier && earlier->path == hold.path && earlier->share_group == hold.share_group &&
            hold.start <= earlier->end) {
            earlier->end = greatest(earlier->end, hold.end);
        } else {
            latest[hold.path] = kept;
            list->at[kept++] = hold;
        }
    }
    list->count = kept;
}

bool hold_list_has_groups(const HoldList *list) {
    for (uint32_t i = 0; i < list->count; i++)
        if (list->at[i].share_group != NONE)
            return true;
    return false;
}

static bool tidy(Context *context, HoldList *list, uint32_t *latest) {
    bool grouped = hold_list_has_groups(list);
    if (!sort_by_key(context, list->at, list->count, sizeof(Hold)) ||
        (grouped && !sort_by(context, list->at, list->count, sizeof(Hold), compare_groups, NULL)))
        return false;
    merge(list, latest);
    return (!grouped || sort_by_key(context, list->at, list->count, sizeof(Hold))) &&
           sort_ties(context, list) && context_work(context, 5 * (uint64_t)list->count);
}

static bool tidy_all(Holds *holds, Pool *scratch) {
    uint32_t *latest = pool_indices(scratch, holds->roster->path_count);
    for (uint32_t resource = 0; latest && resource < ids_count(holds->resources); resource++)
        if (!tidy(scratch->context, &holds->on[resource], latest))
            return false;
    return latest != NULL;
}

/* Sets `outlasts` and `origin`. Dates are reported in the period of the earliest, not in 1970. */
static bool measure_paths(Holds *holds, Table *table) {
    const int64_t *starts = table->columns[ALLOCATION_START].digits;
    const int64_t *ends = table->columns[ALLOCATION_END].digits;
    uint32_t count = holds->roster->path_count;
    int64_t *first = pool_alloc(&table->scratch, count, sizeof *first), earliest = INT64_MAX;
    holds->outlasts = pool_zeroed(table->pool, count, sizeof *holds->outlasts);
    if (!first || !holds->outlasts)
        return false;
    for (uint32_t path = 0; path < count; path++)
        first[path] = INT64_MAX;
    for (uint32_t i = 0; i < table->count; i++) {
        first[table->paths[i]] = least(first[table->paths[i]], starts[i]);
        earliest = least(earliest, starts[i]);
    }
    for (uint32_t i = 0; i < table->count; i++)
        holds->outlasts[table->paths[i]] |= ends[i] - first[table->paths[i]] >= holds->period;
    if (table->count && (holds->scale.form == FORM_LOCAL || holds->scale.form == FORM_UTC))
        holds->origin = earliest - floor_modulo(earliest, holds->period);
    return context_work(table->pool->context, 4 * (uint64_t)table->count);
}

static bool keep_rows(Holds *holds, const Table *table, int64_t margin) {
    holds->rows = pool_alloc(table->pool, table->count, sizeof *holds->rows);
    if (!holds->rows)
        return false;
    holds->row_count = table->count;
    for (uint32_t i = 0; i < table->count; i++) {
        holds->rows[i] =
            (HoldRow){hold_of_row(table, i), table->columns[ALLOCATION_RESOURCE].ids[i]};
        holds->rows[i].hold.end -= margin;
    }
    return context_work(table->pool->context, 5 * (uint64_t)table->count);
}

bool holds_build(Holds *holds, Table *table, const HoldOptions *options, const Timescale *scale) {
    int64_t margin = timescale_ticks(scale, options->margin);
    *holds = (Holds){
        .resources = table->columns[ALLOCATION_RESOURCE].names,
        .share_groups = table->columns[ALLOCATION_SHARE_GROUP].names,
        .roster = table->roster,
        .scale = *scale,
        .closed = options->closed,
    };
    if (!table_to_ticks(table, ALLOCATION_START, scale) ||
        !table_to_ticks(table, ALLOCATION_END, scale) ||
        !set_period(holds, table, options->period) || !set_ends(holds, table, margin))
        return false;
    if (table->faults)
        return true;
    if ((options->keeps_rows && !keep_rows(holds, table, margin)) ||
        (holds->period && !measure_paths(holds, table)) || !make_room(holds, table) ||
        !distribute(holds, table))
        return false;
    table_release(table); /* makes room for the sorts */
    return tidy_all(holds, &table->scratch);
}
