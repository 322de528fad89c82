/* Puts the shop together: an operation from all its rows, and a link from each precedence. */
#include "events/operations_loader.h"
#include "table/keys.h"

enum { TICKS_PER_ROW = 40 };

static bool fault_in_cell(const Table *table, FaultCode code, const TableColumn *column,
                          uint32_t index, const char *problem) {
    Shown buffer;
    return table_fault(table, code, table_row(table, index), column->field,
                       quantity_to_value(column_quantity(column, index), &buffer), "%s", problem);
}

static bool cells_agree(const OperationLoader *loader, const TableColumn *column, uint32_t a,
                        uint32_t b) {
    const Timescale *scale = &loader->result->scale;
    if (column->tags[a] == column->tags[b])
        return column->digits[a] == column->digits[b];
    return column->field->measure == MEASURE_DURATION &&
           timescale_ticks(scale, column_quantity(column, a)) ==
               timescale_ticks(scale, column_quantity(column, b));
}

static bool report_disagreement(const OperationLoader *loader, const TableColumn *column,
                                uint32_t first, uint32_t index) {
    const Table *table = &loader->tables->operations;
    uint32_t train = table_column(table, &OPERATION_TRAIN)->ids[index];
    uint32_t name = table_column(table, &OPERATION_NAME)->ids[index];
    Shown buffer;
    return table_fault(table, FAULT_DISAGREEING_ROWS, table_row(table, index), column->field,
                       quantity_to_value(column_quantity(column, index), &buffer),
                       "operation %s of train %s has the %s %s in {row} %u" HINT
                       "Give its rows one value, or give each operation an id of its own",
                       ids_show(loader->result->names, name).text,
                       ids_show(loader->result->trains, train).text, column->field->name,
                       quantity_show(column_quantity(column, first)).text, table_row(table, first));
}

/* The first of the rows whose cell is not empty, or NONE. The others must agree or be empty. */
static uint32_t agreed_row(const OperationLoader *loader, const TableColumn *column,
                           const Keyed *rows, uint32_t count) {
    uint32_t first = NONE;
    for (uint32_t i = 0; column->tags && i < count; i++) {
        uint32_t index = rows[i].index;
        if (!column->tags[index])
            continue;
        if (first == NONE)
            first = index;
        else if (!cells_agree(loader, column, first, index) &&
                 !report_disagreement(loader, column, first, index))
            break;
    }
    return first;
}

static Quantity cell_of(const TableColumn *column, uint32_t index) {
    return index == NONE ? tagged(0, 0) : column_quantity(column, index);
}

static bool report_late_earliest(const OperationLoader *loader, int64_t earliest,
                                 const uint32_t *row_of) {
    const Table *table = &loader->tables->operations;
    Shown buffer, latest;
    return table_fault(
        table, FAULT_END_BEFORE_START, table_row(table, row_of[TERM_LATEST]),
        &OPERATION_TERMS[TERM_LATEST],
        quantity_to_value(cell_of(loader->terms[TERM_LATEST], row_of[TERM_LATEST]), &latest),
        "this is before its earliest %s%s" HINT "Correct one of them%s",
        value_show(timescale_time(&loader->result->scale, earliest, &buffer)).text,
        row_of[TERM_EARLIEST] == NONE ? ", which is the default" : "",
        table->time_form == FORM_CLOCK ? ". Past midnight, count on from 24:00" : "");
}

static int64_t time_of(const OperationLoader *loader, Quantity time) {
    const Operations *result = loader->result;
    return time.form == FORM_NONE ? NEVER : loader_time(result, loader_ticks(&result->scale, time));
}

static bool merge_rows(const OperationLoader *loader, const Keyed *rows, uint32_t count,
                       Operation *operation) {
    const Timescale *scale = &loader->result->scale;
    uint32_t row_of[TERM_COUNT];
    Quantity terms[TERM_COUNT];
    for (int term = 0; term < TERM_COUNT; term++) {
        row_of[term] = agreed_row(loader, loader->terms[term], rows, count);
        terms[term] = cell_of(loader->terms[term], row_of[term]);
    }
    int64_t earliest = row_of[TERM_EARLIEST] == NONE ? loader->usual_earliest
                                                     : loader_ticks(scale, terms[TERM_EARLIEST]);
    if (row_of[TERM_DELAY_COST] == NONE)
        terms[TERM_DELAY_COST] = (Quantity){{1, 0}, FORM_NUMBER};
    operation->min_duration = loader_ticks(scale, terms[TERM_MIN_DURATION]);
    operation->earliest = greatest(0, loader_time(loader->result, earliest));
    operation->latest = time_of(loader, terms[TERM_LATEST]);
    operation->due = time_of(loader, terms[TERM_DUE]);
    operation->cost = loader_cost(loader, terms[TERM_COST]);
    if (operation->due != NEVER) {
        operation->delay_cost = loader_rate(loader, terms[TERM_DELAY_COST]);
        operation->late_cost = loader_cost(loader, terms[TERM_LATE_COST]);
    }
    if (row_of[TERM_LATEST] != NONE && loader_ticks(scale, terms[TERM_LATEST]) < earliest)
        return report_late_earliest(loader, earliest, row_of);
    return context_ok(loader->pool->context);
}

/* Sorts the rows by resource. */
static bool add_uses(const OperationLoader *loader, Keyed *rows, uint32_t count) {
    const uint32_t *resources = loader->resource->ids;
    bool are_sorted = true;
    if (!resources)
        return true;
    for (uint32_t i = 0; i < count; i++) {
        rows[i].key = resources[rows[i].index];
        are_sorted &= !i || rows[i - 1].key <= rows[i].key;
    }
    if (!are_sorted && !sort_by_key(loader->pool->context, rows, count, sizeof *rows))
        return false;
    for (uint32_t i = 0, end = 0; i < count && rows[i].key != NONE; i = end) {
        while (end < count && rows[end].key == rows[i].key)
            end++;
        Quantity release =
            cell_of(loader->release, agreed_row(loader, loader->release, rows + i, end - i));
        ResourceUse use = {.resource = (uint32_t)rows[i].key,
                           .release = loader_ticks(&loader->result->scale, release)};
        if (!array_push(loader->pool, &loader->result->shop.uses, use))
            return false;
    }
    return context_ok(loader->pool->context);
}

static bool add_successors(const OperationLoader *loader, uint32_t place) {
    Indices *items = &loader->result->shop.successors.items;
    size_t first = items->count;
    bool are_sorted = true;
    for (uint32_t i = loader->arc_begins[place]; i < loader->arc_begins[place + 1]; i++) {
        uint32_t successor = loader->result->sorted_operations[loader->arcs[i].key];
        are_sorted &= items->count == first || items->at[items->count - 1] < successor;
        if (!array_push(loader->pool, items, successor))
            return false;
    }
    return are_sorted ||
           sort_indices(loader->pool->context, items->at + first, items->count - first);
}

static bool add_operations(const OperationLoader *loader) {
    Operations *result = loader->result;
    JobShop *shop = &result->shop;
    const Table *table = &loader->tables->operations;
    const uint32_t *trains = table_column(table, &OPERATION_TRAIN)->ids;
    shop->resource_count = ids_count(result->resources);
    result->name_of = pool_alloc(loader->pool, loader->count, sizeof(uint32_t));
    if (!result->name_of || !array_reserve(loader->pool, &shop->operations, loader->count) ||
        !array_reserve(loader->pool, &shop->uses, table->count))
        return false;
    for (uint32_t i = 0; i < loader->count; i++) {
        uint32_t place = loader->place_of[i];
        uint32_t count = loader->row_begins[place + 1] - loader->row_begins[place];
        Keyed *rows = loader->rows + loader->row_begins[place];
        Operation operation = {.train = trains[rows->index]};
        result->name_of[i] = result->sorted_names[place];
        if (!merge_rows(loader, rows, count, &operation) || !add_uses(loader, rows, count) ||
            !add_successors(loader, place) || !job_shop_add(shop, loader->pool, operation) ||
            !context_work(loader->pool->context, (uint64_t)TICKS_PER_ROW * count))
            return false;
    }
    return true;
}

static int compare_links(const void *one, const void *other, const void *data) {
    const OperationLink *a = one, *b = other;
    (void)data;
    if (a->from != b->from || a->to != b->to)
        return a->from != b->from ? order_of(a->from, b->from) : order_of(a->to, b->to);
    return a->min_time != b->min_time ? order_of(a->min_time, b->min_time)
                                      : order_of(a->break_cost, b->break_cost);
}

static bool add_link(const OperationLoader *loader, uint32_t index) {
    Operations *result = loader->result;
    const Table *table = &loader->tables->precedences;
    uint32_t from = loader_find_place(result, table, table_column(table, &PRECEDENCE_FROM_TRAIN),
                                      table_column(table, &PRECEDENCE_FROM), index);
    uint32_t to = loader_find_place(result, table, table_column(table, &PRECEDENCE_TO_TRAIN),
                                    table_column(table, &PRECEDENCE_TO), index);
    if (from == NONE || to == NONE)
        return context_ok(loader->pool->context);
    Quantity cost = table_quantity(table, &PRECEDENCE_COST, index);
    OperationLink link = {
        result->sorted_operations[from], result->sorted_operations[to],
        loader_ticks(&result->scale, table_quantity(table, &PRECEDENCE_TIME, index)),
        cost.form == FORM_NONE ? NEVER : loader_cost(loader, cost)};
    return array_push(loader->pool, &result->shop.links, link);
}

static bool add_links(const OperationLoader *loader) {
    JobShop *shop = &loader->result->shop;
    for (uint32_t i = 0; i < loader->tables->precedences.count; i++)
        if (!add_link(loader, i) || !context_work(loader->pool->context, TICKS_PER_ROW))
            return false;
    return sort_by(loader->pool->context, shop->links.at, shop->links.count, sizeof(OperationLink),
                   compare_links, NULL);
}

/* An empty `due` beside a price is common, as where a train's weight stands in all its rows. But
 * without the column, the price was meant to count and never would. */
static bool check_has_due(const OperationLoader *loader) {
    const Table *table = &loader->tables->operations;
    for (int term = TERM_DELAY_COST; !loader->terms[TERM_DUE]->tags && term <= TERM_LATE_COST;
         term++)
        for (uint32_t i = 0; i < table->count; i++)
            if (column_quantity(loader->terms[term], i).amount.digits)
                return fault_in_cell(table, FAULT_MISSING_COLUMN, loader->terms[term], i,
                                     "this is paid for starting after due, but there is no column "
                                     "due" HINT "Add it, or leave this cost out");
    return true;
}

static bool check_size(const Table *table) {
    if (table->count > MAX_OPERATION_ROWS)
        table_fault(table, FAULT_LIMIT, NO_ROW, NO_FIELD, value_null(),
                    "it has more than the limit of 10 million rows" HINT
                    "Split it, for example by day or by area");
    return table->count <= MAX_OPERATION_ROWS;
}

/* The shop's limit is a fault of the table, which rail_check lists. */
static bool finish_shop(const OperationLoader *loader) {
    Context *context = loader->pool->context;
    const Table *table = &loader->tables->operations;
    if (job_shop_finish(&loader->result->shop, loader->pool)) {
        int64_t end;
        return checked_add(loader->result->origin, loader->result->shop.horizon, &end) ||
               table_fault(table, FAULT_LIMIT, NO_ROW, NO_FIELD, value_null(),
                           "a plan could end past what 64 bits can count" HINT
                           "Count the times from a nearer origin");
    }
    if (context->status == STATUS_ERROR && table->faults) {
        context->status = STATUS_OK;
        table_fault(table, FAULT_LIMIT, NO_ROW, NO_FIELD, value_null(), "%s",
                    context->failure.text);
    }
    return false;
}

bool operations_build(Operations *operations, OperationTables *tables) {
    Table *table = &tables->operations;
    Table *const linked[] = {table, &tables->successors, &tables->precedences};
    OperationLoader loader = {operations,
                              tables,
                              table->pool,
                              &table->scratch,
                              .resource = table_column(table, &OPERATION_RESOURCE),
                              .release = table_column(table, &OPERATION_RELEASE)};
    for (int term = 0; term < TERM_COUNT; term++)
        loader.terms[term] = table_column(table, &OPERATION_TERMS[term]);
    *operations = (Operations){0};
    return check_size(table) && check_size(&tables->successors) &&
           check_size(&tables->precedences) && check_size(&tables->plan) &&
           check_has_due(&loader) && keys_link(linked, COUNT_OF(linked)) &&
           loader_group_rows(&loader) && loader_find_routes(&loader) && loader_fix_scale(&loader) &&
           add_operations(&loader) && add_links(&loader) && finish_shop(&loader) &&
           train_parts_keep(&operations->parts, table, &OPERATION_TRAIN) &&
           train_parts_check_table(&operations->parts, table, &tables->successors,
                                   &SUCCESSOR_TRAIN) &&
           train_parts_check_table(&operations->parts, table, &tables->precedences,
                                   &PRECEDENCE_FROM_TRAIN);
}
