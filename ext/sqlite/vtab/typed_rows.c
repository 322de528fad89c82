/* The cells of a typed table. */
#include "sqlite/vtab/parts.h"
#include "sqlite/vtab/typed.h"

/* A delay as a real can be a little more or less than what the time was moved by. */
#define ROUNDING_SECONDS 1e-4

bool typed_begin_load(Call *call) {
    const TypedTable *typed = call->function->typed;
    Pool *pool = call_pool(call);
    if (!context_ok(&typed->host.context)) {
        pool->context->failure = typed->host.context.failure;
        pool->context->status = STATUS_ERROR;
        return false;
    }
    call->tap = pool_zeroed(pool, 1, sizeof *call->tap);
    if (!call->tap)
        return false;
    call->tap->pool = pool;
    call->tap->request = &typed->request;
    call->tap->reads_no_rows = typed->is_connecting;
    return true;
}

/* SQLite keeps a declaration until it reads the schema again. A column without a type holds any
 * value, but another would turn '007' into 7. */
static bool check_types(const Call *call) {
    const TypedTable *typed = call->function->typed;
    for (int i = 0; i < function_column_count(&typed->function); i++) {
        const TypedColumn *column = &typed->columns[i];
        const char *type = typed_column_type(typed, i, call->tap);
        if (type && column->affinity != AFFINITY_NONE && column->affinity != type_affinity_of(type))
            return context_fail(
                call_pool(call)->context, FAULT_BAD_ARGUMENT,
                "%s has the column %s as %s, which is no longer its type in the "
                "source" HINT "Open the database again, or drop the table and create it again",
                name_show(typed->name).text, name_show(typed->function.columns[i].name).text,
                name_show(column->type).text);
    }
    return true;
}

static double seconds_in(Unit unit) {
    const Quantity number = {{1, 0}, FORM_NUMBER}, second = {{1, 0}, FORM_CLOCK};
    Timescale scale = {.unit = unit, .form = FORM_CLOCK};
    timescale_note(&scale, number);
    timescale_note(&scale, second);
    return unit != UNIT_NOT_GIVEN && timescale_fix(&scale, &(Context){0})
               ? (double)timescale_ticks(&scale, number) / (double)timescale_ticks(&scale, second)
               : 1;
}

bool typed_end_load(Call *call) {
    const TypedTable *typed = call->function->typed;
    Lineage *lineage = &call->tap->lineage;
    if (typed->request.keep.count && !lineage->pool)
        return argument_fail(call_pool(call)->context, FAULT_MISSING_COLUMN, "keep",
                             value_show(value_string(typed->request.keep.at[0])),
                             "no table of the call has a column %s, by which to find its rows" HINT
                             "Name one that has, or leave it out",
                             typed->request.id_fields[0]);
    if (lineage->pool) {
        lineage->number_seconds = seconds_in(call_unit(call));
        lineage->period = lineage_seconds(lineage, call_quantity(call, &ARG_PERIOD));
    }
    return (!lineage->pool || lineage_sort(lineage)) && (typed->is_connecting || check_types(call));
}

static Value plain_cell(Scan *scan, int column) {
    scan->text.bytes.count = 0;
    return column < 0 ? value_null() : scan->call->function->typed->plain->cell(scan, column);
}

typedef struct {
    Scan *scan;
    const RowReference *reference;
} ReferringRow;

static bool find_time(const void *argument, double *seconds) {
    const ReferringRow *row = argument;
    const Lineage *lineage = &row->scan->call->tap->lineage;
    Quantity time, delay;
    if (time_format_parse(lineage->time_format, plain_cell(row->scan, row->reference->time),
                          &time) ||
        time.form == FORM_NONE)
        return false;
    *seconds = lineage_seconds(lineage, time);
    bool is_moved = !quantity_parse(plain_cell(row->scan, row->reference->delay), MEASURE_NUMBER,
                                    SIGN_ANY, &delay) &&
                    delay.amount.digits;
    if (is_moved)
        *seconds -= lineage_seconds(lineage, delay);
    if (is_moved || lineage->period > 0)
        *seconds += ROUNDING_SECONDS;
    return true;
}

static Value kept_cell(Scan *scan, const TypedColumn *column) {
    ReferringRow row = {scan, &scan->call->function->typed->sides[column->side]};
    Lineage *lineage = &scan->call->tap->lineage;
    LineageQuery query = {.find_time = find_time, .argument = &row};
    for (int i = 0; i < LINEAGE_IDS; i++) {
        query.ids[i] = NONE;
        if (lineage->id_columns[i] == NONE)
            continue;
        Value id = plain_cell(scan, row.reference->ids[i]);
        query.ids[i] = lineage_id(lineage, i, &id);
    }
    if (!context_ok(lineage->pool->context)) /* an id that is new needs memory there */
        context_out_of_memory(scan->pool->context);
    const Value *cells = lineage_find(lineage, &query);
    return cells ? cells[column->place] : value_null();
}

static Value partition_cell(const Call *call, int place) {
    const Part *part = call->part;
    return ids_value(&call->input->parts->partition.values[place],
                     part->key ? part->key->values[place] : NONE);
}

Value typed_cell(Scan *scan, int column) {
    const Call *call = scan->call;
    const TypedTable *typed = call->function->typed;
    const TypedColumn *declared = &typed->columns[column];
    Value cell = value_null();
    if (declared->origin <= FROM_TIME)
        cell = typed->plain->cell(scan, declared->place);
    if (declared->origin == FROM_TIME)
        cell = time_pattern_spell(&call->tap->times, cell, &scan->buffer);
    else if (declared->origin == FROM_KEEP)
        cell = kept_cell(scan, declared);
    else if (declared->origin == FROM_PARTITION)
        cell = partition_cell(call, declared->place);
    else if (declared->origin == FROM_PART_NAME && call->part)
        cell = call->part->name;
    return type_affinity_apply(declared->affinity, cell, &scan->buffer);
}
