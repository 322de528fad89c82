#include "table/table.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/integers.h"
#include "base/lists.h"

Table table_create(const Schema *schema, Pool *pool) {
    return (Table){.schema = schema, .pool = pool, .scratch.context = pool->context};
}

/* The field whose ids a column has. */
static const Field *key_of(const Field *field) {
    return field->refers_to ? field->refers_to : field;
}

static bool adds_to_key(const Field *field) {
    return !field->refers_to || field->may_be_new;
}

/* Columns of one key are numbered together, unless one is to be checked against the other. */
static bool create_names(Table *table, TableColumn *column) {
    for (const TableColumn *earlier = table->columns; earlier < column; earlier++) {
        if (key_of(earlier->field) == key_of(column->field) &&
            adds_to_key(earlier->field) == adds_to_key(column->field)) {
            column->names = earlier->names;
            return column->borrows_names = true;
        }
    }
    column->names = pool_alloc(table->pool, 1, sizeof *column->names);
    if (column->names)
        *column->names = ids_create(table->pool);
    return column->names != NULL;
}

bool table_create_columns(Table *table) {
    uint32_t count = 0;
    while (schema_field(table->schema, count))
        count++;
    TableColumn *columns = pool_alloc(table->pool, count, sizeof *columns);
    if (!columns)
        return false;
    table->columns = table->group_columns = columns;
    table->columns_end = columns + count;
    for (uint32_t i = 0; i < count; i++)
        columns[i] = (TableColumn){schema_field(table->schema, i), .source = NONE};
    for (const Field *const *own = table->schema->fields; *own; own++, table->group_columns++)
        if ((*own)->type == FIELD_ID && !create_names(table, table->group_columns))
            return false;
    return true;
}

void table_release(Table *table) {
    pool_clear(&table->scratch);
}

bool table_resize_column(Table *table, TableColumn *column) {
    Pool *scratch = &table->scratch;
    size_t capacity = table->capacity;
    if (column->names) {
        column->ids = pool_resize(scratch, column->ids, capacity, sizeof *column->ids);
        return column->ids != NULL;
    }
    if (table->packs_times)
        capacity = BATCH_MOST_ROWS;
    column->digits = pool_resize(scratch, column->digits, capacity, sizeof *column->digits);
    column->tags = pool_resize(scratch, column->tags, capacity, sizeof *column->tags);
    return column->digits && column->tags;
}

/* The earliest start and the latest end are as large as any time. */
static void note_packed(const Table *table, const Field *field, Timescale *scale) {
    const Packed *packed = &table->packed;
    int64_t time = packed->origin + (field->not_before ? packed->latest : packed->earliest);
    timescale_note(scale, (Quantity){{time, 0}, table->time_form});
}

bool table_note(const Table *table, const Field *field, Timescale *scale) {
    if (!scale->spelling.format)
        scale->spelling = table->spelling;
    if (table->packed.count) {
        note_packed(table, field, scale);
        return true;
    }
    const TableColumn *column = table_column(table, field);
    /* Quantities with one tag compare as their digits, so only the largest of each is noted. */
    int64_t largest[UINT8_MAX + 1] = {0};
    bool seen[UINT8_MAX + 1] = {false};
    for (size_t i = 0, count = column->tags ? table->count : 0; i < count;) {
        Tag tag = column->tags[i];
        int64_t lowest = largest[tag], highest = lowest;
        for (; i < count && column->tags[i] == tag; i++) {
            lowest = least(lowest, column->digits[i]);
            highest = greatest(highest, column->digits[i]);
        }
        seen[tag] = true;
        largest[tag] = magnitude(lowest) > magnitude(highest) ? lowest : highest;
    }
    for (unsigned tag = 0; tag <= UINT8_MAX; tag++)
        if (seen[tag])
            timescale_note(scale, tagged(largest[tag], (Tag)tag));
    return context_work(table->pool->context, table->count);
}

bool table_to_ticks(Table *table, const Field *field, const Timescale *scale) {
    TableColumn *column = table_column(table, field);
    if (!column->tags || timescale_is_plain(scale))
        return true;
    for (uint32_t i = 0; i < table->count; i++) {
        column->digits[i] = timescale_ticks(scale, column_quantity(column, i));
        if (!context_work(table->pool->context, 10))
            return false;
    }
    return true;
}

bool table_fix_scale(const Table *table, Timescale *scale) {
    Context trial = {0};
    if (timescale_fix(scale, &trial))
        return true;
    table_fault(table, trial.failure.code, NO_ROW, NO_FIELD, value_null(), "%s",
                trial.failure.text);
    return false;
}

bool table_period(const Table *table, const Timescale *scale, Quantity period, int64_t most,
                  int64_t *ticks) {
    *ticks = timescale_ticks(scale, period);
    return period.form == FORM_NONE || (*ticks >= 1 && *ticks <= most) ||
           context_fail(table->pool->context, FAULT_LIMIT,
                        "{period =} %s is out of the range that 64 bits can count in the steps of "
                        "{table %s}" HINT "Use another unit",
                        quantity_show(period).text, table->name.text);
}

uint32_t table_row(const Table *table, uint32_t index) {
    List skipped = {table->skipped.at, (uint32_t)table->skipped.count};
    return index + 1 + list_search(skipped, index + 1);
}

static void renumber_other_rows(const Table *table, char text[MESSAGE_SIZE]) {
    char rest[MESSAGE_SIZE];
    for (char *at = text, *end; (at = strstr(at, OTHER_ROW));) {
        at += strlen(OTHER_ROW);
        uint32_t row = (uint32_t)strtoul(at, &end, 10);
        if (end == at || strncmp(end, " of table ", strlen(" of table ")) == 0)
            continue;
        memcpy(rest, end, strlen(end) + 1);
        if (snprintf(at, (size_t)(text + MESSAGE_SIZE - at), "%u%s", table_shown_row(table, row),
                     rest) < 0)
            return;
    }
}

/* A file has lines, and no SQL can mend it. */
static void reword_for_file(char text[MESSAGE_SIZE]) {
    char old[MESSAGE_SIZE], *to = text;
    memcpy(old, text, strlen(text) + 1);
    const char *room_end = text + MESSAGE_SIZE - sizeof OTHER_LINE;
    for (const char *at = old; *at && *at != *MEND && to < room_end;) {
        bool is_row = strncmp(at, OTHER_ROW, strlen(OTHER_ROW)) == 0;
        size_t size = is_row ? strlen(OTHER_LINE) : 1;
        memcpy(to, is_row ? OTHER_LINE : at, size);
        to += size;
        at += is_row ? strlen(OTHER_ROW) : 1;
    }
    *to = '\0';
}

const char *table_read_column(const Table *table, size_t place) {
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (column->source != NONE && column->name && !column->is_joined && !place--)
            return column->name;
    return place < table->further_names.count ? table->further_names.at[place] : NULL;
}

static Shown column_name_of(const Table *table, const Field *field) {
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (column->field == field && column->source != NONE)
            return name_show(column->name);
    for (int i = 0; i < PART_COLUMN_COUNT; i++)
        if (table->part_columns[i].field == field && table->part_columns[i].name)
            return name_show(table->part_columns[i].name);
    return (Shown){""};
}

bool table_fault(const Table *table, FaultCode code, uint32_t row, const Field *field, Value value,
                 const char *format, ...) {
    char problem[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    fault_print(problem, format, arguments);
    va_end(arguments);
    Context *context = table->pool->context;
    if (!context_ok(context))
        return false;
    row = table_shown_row(table, row);
    if (table->source_rows.count)
        renumber_other_rows(table, problem);
    if (table->is_file)
        reword_for_file(problem);
    if (table->faults) {
        const char *name = field == NO_FIELD ? NULL : field->name;
        return faults_add(table->faults, (Fault){row, code, name, value, problem});
    }
    context_fail(context, code, "%s", problem);
    Failure *failure = &context->failure;
    failure->row = row;
    failure->is_in_file = table->is_file;
    memcpy(failure->table, table->name.text, SHOWN_SIZE);
    memcpy(failure->column, column_name_of(table, field).text, SHOWN_SIZE);
    if (row != NO_ROW || value.type != VALUE_NULL)
        memcpy(failure->value, value_show(value).text, SHOWN_SIZE);
    return false;
}
