/* Reads a plan from its table. */
#include "events/operations_loader.h"

enum { TICKS_PER_ROW = 60 };

typedef struct {
    int64_t key;
    Event event;
    uint32_t index;
} PlanRow;

typedef struct {
    GivenPlan *plan;
    const Operations *operations;
    Table *table;
    const TableColumn *train, *name, *start, *number;
    uint32_t *train_of, *name_of; /* by the table's own ids */
    int decimals;                 /* of the numbers of events */
    bool keeps_strays;
    PlanRow *rows;
} PlanReader;

static uint32_t *match_ids(Table *table, const Ids *own, const Ids *known) {
    uint32_t *number = pool_alloc(&table->scratch, ids_count(own), sizeof *number);
    for (uint32_t id = 0; number && id < ids_count(own); id++) {
        number[id] = ids_find(known, ids_value(own, id));
        if (!context_work(table->pool->context, TICKS_PER_ROW))
            return NULL;
    }
    return number;
}

static bool report_cell(const PlanReader *reader, FaultCode code, const TableColumn *column,
                        uint32_t index, const char *problem) {
    Shown buffer;
    return table_fault(reader->table, code, table_row(reader->table, index), column->field,
                       quantity_to_value(column_quantity(column, index), &buffer), "%s", problem);
}

static bool add_stray(const PlanReader *reader, uint32_t index, int64_t time) {
    Table *table = reader->table;
    uint32_t train = reader->train->ids[index], name = reader->name->ids[index];
    StrayEvent stray = {(int64_t)train * ids_count(reader->name->names) + name,
                        ids_value(reader->train->names, train),
                        ids_value(reader->name->names, name), time};
    if (reader->keeps_strays)
        return array_push(table->pool, &reader->plan->strays, stray);
    if (reader->train_of[train] == NONE)
        return table_fault(table, FAULT_UNKNOWN_ID, table_row(table, index), &PLAN_TRAIN,
                           stray.train,
                           "this train has no operations" HINT "Add them, or delete the row");
    return table_fault(table, FAULT_UNKNOWN_ID, table_row(table, index), &PLAN_OPERATION,
                       stray.operation,
                       "train %s has no such operation" HINT "Add it, or correct this one",
                       value_show(stray.train).text);
}

static bool read_row(const PlanReader *reader, uint32_t index) {
    const Operations *operations = reader->operations;
    Quantity start = column_quantity(reader->start, index);
    Quantity number = column_quantity(reader->number, index);
    PlanRow row = {.index = index};
    row.event.time = loader_time(operations, loader_ticks(&operations->scale, start));
    row.event.operation = operations_find(operations, reader->train_of[reader->train->ids[index]],
                                          reader->name_of[reader->name->ids[index]]);
    if (row.event.time == NEVER && start.form != FORM_NONE)
        return report_cell(reader, FAULT_LIMIT, reader->start, index,
                           "this is more than 2^58 steps after the first time" HINT
                           "Correct it, or use a larger unit");
    if (row.event.operation == NONE)
        return add_stray(reader, index, row.event.time);
    if (!reader->plan->is_numbered)
        row.key = row.event.operation;
    else if (number.form == FORM_NONE)
        return table_fault(reader->table, FAULT_MISSING_VALUE, table_row(reader->table, index),
                           &PLAN_EVENT, value_null(),
                           "the event is missing, though other rows have one" HINT
                           "Fill it in, or leave the column out");
    else if (!decimal_rescale(number.amount, reader->decimals, &row.key))
        return report_cell(reader, FAULT_LIMIT, reader->number, index,
                           "this is too large beside the decimals of other events" HINT
                           "Use whole numbers");
    reader->rows[reader->plan->count++] = row;
    return true;
}

static bool check_numbers_differ(const PlanReader *reader) {
    const Table *table = reader->table;
    for (const PlanRow *row = reader->rows + 1; row < reader->rows + reader->plan->count; row++) {
        Shown buffer;
        if (row->key == row[-1].key &&
            !table_fault(table, FAULT_DISAGREEING_ROWS, table_row(table, row->index), &PLAN_EVENT,
                         quantity_to_value(column_quantity(reader->number, row->index), &buffer),
                         "{row} %u has this event too" HINT
                         "Number the starts of all trains in one order, or leave the column out",
                         table_row(table, row[-1].index)))
            return false;
    }
    return true;
}

static int compare_strays(const void *one, const void *other, const void *data) {
    const StrayEvent *a = one, *b = other;
    (void)data;
    return a->time != b->time ? order_of(a->time, b->time) : order_of(a->key, b->key);
}

static bool sort_rows(const PlanReader *reader) {
    Context *context = reader->table->pool->context;
    uint32_t count = reader->plan->count;
    if (!sort_by(context, reader->plan->strays.at, reader->plan->strays.count, sizeof(StrayEvent),
                 compare_strays, NULL) ||
        !sort_by_key(context, reader->rows, count, sizeof(PlanRow)))
        return false;
    if (reader->plan->is_numbered)
        return check_numbers_differ(reader);
    for (uint32_t i = 0; i < count; i++)
        reader->rows[i].key = reader->rows[i].event.time;
    return sort_by_key(context, reader->rows, count, sizeof(PlanRow));
}

bool operations_read_plan(GivenPlan *plan, const Operations *operations, Table *table,
                          bool keeps_strays) {
    PlanReader reader = {plan,
                         operations,
                         table,
                         table_column(table, &PLAN_TRAIN),
                         table_column(table, &PLAN_OPERATION),
                         table_column(table, &PLAN_START),
                         table_column(table, &PLAN_EVENT),
                         .keeps_strays = keeps_strays,
                         .rows = pool_alloc(&table->scratch, table->count, sizeof(PlanRow))};
    *plan = (GivenPlan){.events = pool_alloc(table->pool, table->count, sizeof(Event)),
                        .rows = pool_alloc(table->pool, table->count, sizeof(uint32_t))};
    reader.train_of = match_ids(table, reader.train->names, operations->trains);
    reader.name_of = match_ids(table, reader.name->names, operations->names);
    if (!context_ok(table->pool->context))
        return false;
    for (uint32_t i = 0; i < table->count; i++) {
        Quantity number = column_quantity(reader.number, i);
        plan->is_numbered |= number.form != FORM_NONE;
        reader.decimals = (int)greatest(reader.decimals, number.amount.decimals);
    }
    for (uint32_t i = 0; i < table->count; i++)
        if (!read_row(&reader, i) || !context_work(table->pool->context, TICKS_PER_ROW))
            return false;
    if (!sort_rows(&reader))
        return false;
    for (uint32_t i = 0; i < plan->count; i++) {
        plan->events[i] = reader.rows[i].event;
        plan->rows[i] = table_row(table, reader.rows[i].index);
    }
    return true;
}
