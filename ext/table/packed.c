#include "table/packed.h"

#include "base/integers.h"
#include "table/table.h"

static Tag whole_time(const Table *table) {
    return tag_of((Quantity){.form = table->time_form});
}

/* An end is not before its start, or the table would wrap. */
static bool fits(const Table *table, size_t count, int64_t *earliest, int64_t *latest) {
    const TableColumn *ends = table->packed.ends, *starts = ends->start;
    unsigned tag = whole_time(table), other_tags = 0;
    int64_t low = starts->digits[0], high = low, origin = table->packed.origin;
    for (size_t i = 0; i < count; i++) {
        other_tags |= (starts->tags[i] ^ tag) | (ends->tags[i] ^ tag);
        low = least(low, starts->digits[i]);
        high = greatest(high, ends->digits[i]);
    }
    *earliest = low;
    *latest = high;
    return !other_tags && distance(least(low, origin), greatest(high, origin)) <= INT32_MAX;
}

void table_begin_packing(Table *table) {
    int quantities = 0;
    for (TableColumn *column = table->columns; column < table->group_columns; column++) {
        quantities += !column->names && column->source != NONE;
        if (column->start)
            table->packed.ends = column;
    }
    table->packs_times &= quantities == 2 && table->packed.ends;
}

bool table_pack(Table *table) {
    Packed *packed = &table->packed;
    const int64_t *starts = packed->ends->start->digits, *ends = packed->ends->digits;
    size_t count = table->count - packed->count;
    int64_t earliest, latest;
    if (!count)
        return true;
    int64_t origin = packed->origin = packed->count ? packed->origin : starts[0];
    if (table->wraps || !fits(table, count, &earliest, &latest))
        return table_unpack(table);
    if (!array_reserve(&table->scratch, packed, table->count))
        return false;
    PackedTimes *times = packed->at + packed->count;
    for (size_t i = 0; i < count; i++)
        times[i] = (PackedTimes){(int32_t)(starts[i] - origin), (int32_t)(ends[i] - origin)};
    packed->earliest = (int32_t)least(packed->earliest, earliest - origin);
    packed->latest = (int32_t)greatest(packed->latest, latest - origin);
    packed->count = table->count;
    return true;
}

static bool unpack_column(Table *table, TableColumn *column) {
    const Packed *packed = &table->packed;
    size_t others = table->count - packed->count;
    if (!table_resize_column(table, column))
        return false;
    memmove(column->digits + packed->count, column->digits, others * sizeof *column->digits);
    memmove(column->tags + packed->count, column->tags, others);
    memset(column->tags, whole_time(table), packed->count);
    for (size_t i = 0; i < packed->count; i++) {
        PackedTimes times = packed->at[i];
        column->digits[i] = packed->origin + (column->start ? times.end : times.start);
        if (!context_work(table->scratch.context, 5))
            return false;
    }
    return true;
}

bool table_unpack(Table *table) {
    if (!table->packs_times)
        return true;
    table->packs_times = false;
    if (!unpack_column(table, table->packed.ends->start) ||
        !unpack_column(table, table->packed.ends))
        return false;
    pool_free(&table->scratch, table->packed.at);
    table->packed = (Packed){0};
    return true;
}
