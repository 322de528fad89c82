/* Times as ticks from an origin, and costs as multiples of one unit, so that all sums are exact. */
#include "events/operations_loader.h"
#include "value/time_text.h"

static bool note_plan(const OperationTables *tables, Timescale *scale) {
    const Table *plan = &tables->plan;
    if (scale->form == FORM_NONE)
        scale->form = plan->time_form;
    if (plan->time_form == FORM_NONE || plan->time_form == scale->form)
        return table_note(plan, &PLAN_START, scale);
    table_fault(plan, FAULT_MIXED_TIMES, NO_ROW, &PLAN_START, value_null(),
                "each start_time is %s, but each time in {table %s} is %s" HINT
                "Write all times in one way",
                form_name(plan->time_form), tables->operations.name.text, form_name(scale->form));
    return false;
}

static bool fix_timescale(const OperationTables *tables, Timescale *scale) {
    const Table *table = &tables->operations;
    *scale = (Timescale){.unit = tables->unit, .form = table->time_form};
    for (int term = TERM_MIN_DURATION; term <= TERM_DUE; term++)
        if (!table_note(table, &OPERATION_TERMS[term], scale))
            return false;
    if (!table_note(table, &OPERATION_RELEASE, scale) ||
        !table_note(&tables->precedences, &PRECEDENCE_TIME, scale) || !note_plan(tables, scale) ||
        !timescale_note_argument(scale, "now", tables->now, table->pool->context))
        return false;
    if (scale->form == FORM_NONE && scale->extent.largest_text.form != FORM_NONE)
        scale->form = FORM_CLOCK;
    return table_fix_scale(table, scale);
}

/* INT64_MAX if the column has no time. */
static int64_t first_time(const Timescale *scale, const Table *table, const Field *field) {
    const TableColumn *column = table_column(table, field);
    int64_t first = INT64_MAX;
    for (uint32_t i = 0; column->tags && i < table->count; i++)
        if (column->tags[i])
            first = least(first, loader_ticks(scale, column_quantity(column, i)));
    return first;
}

/* With dates, 0 would be in 1970. The first day begins at midnight, as with clock times. */
static int64_t find_usual_earliest(const OperationLoader *loader, int64_t first_given) {
    const Timescale *scale = &loader->result->scale;
    int64_t first = INT64_MAX, day;
    if (scale->form == FORM_NUMBER || scale->form == FORM_CLOCK)
        return 0;
    for (int term = TERM_EARLIEST; term <= TERM_DUE; term++)
        first =
            least(first, first_time(scale, &loader->tables->operations, &OPERATION_TERMS[term]));
    first = first == INT64_MAX ? first_given : first;
    return checked_multiply(POWERS_OF_TEN[scale->decimals], SECONDS_PER_DAY, &day)
               ? first - floor_modulo(first, day)
               : first;
}

/* No event can be before the first time at which a train may begin. */
static int64_t first_entry(const OperationLoader *loader) {
    const TableColumn *earliest = loader->terms[TERM_EARLIEST];
    int64_t first = INT64_MAX;
    bool has_entry = false;
    for (uint32_t place = 0; place < loader->count; place++) {
        if (loader->has_predecessor[place])
            continue;
        int64_t ready = loader->usual_earliest;
        for (uint32_t i = loader->row_begins[place]; i < loader->row_begins[place + 1]; i++) {
            Quantity given = column_quantity(earliest, loader->rows[i].index);
            ready = given.form == FORM_NONE ? ready : loader_ticks(&loader->result->scale, given);
        }
        first = least(first, ready);
        has_entry = true;
    }
    return has_entry ? first : 0;
}

static void fix_origin(OperationLoader *loader) {
    Operations *result = loader->result;
    const OperationTables *tables = loader->tables;
    bool has_now = tables->now.form != FORM_NONE;
    int64_t now = has_now ? timescale_ticks(&result->scale, tables->now) : INT64_MAX;
    int64_t first_given = least(now, first_time(&result->scale, &tables->plan, &PLAN_START));
    int64_t first_latest =
        first_time(&result->scale, &tables->operations, &OPERATION_TERMS[TERM_LATEST]);
    loader->usual_earliest = find_usual_earliest(loader, first_given);
    result->origin = least(least(first_given, first_latest), first_entry(loader));
    result->now = has_now ? loader_time(result, now) : 0;
}

static int most_decimals(const Table *table, const Field *field, int most) {
    const TableColumn *column = table_column(table, field);
    for (uint32_t i = 0; column->tags && i < table->count; i++)
        most = (int)greatest(most, column_quantity(column, i).amount.decimals);
    return most;
}

static bool fix_cost_unit(OperationLoader *loader) {
    const Table *table = &loader->tables->operations;
    int decimals = most_decimals(&loader->tables->precedences, &PRECEDENCE_COST, 0);
    for (int term = TERM_DELAY_COST; term <= TERM_COST; term++)
        decimals = most_decimals(table, &OPERATION_TERMS[term], decimals);
    loader->cost_decimals = decimals;
    if (checked_multiply(POWERS_OF_TEN[decimals], timescale_unit_ticks(&loader->result->scale),
                         &loader->result->cost_unit))
        return true;
    table_fault(table, FAULT_LIMIT, NO_ROW, NO_FIELD, value_null(),
                "the costs and the times together have more decimals than 64 bits can hold" HINT
                "Round them to fewer digits");
    return false;
}

bool loader_fix_scale(OperationLoader *loader) {
    Operations *result = loader->result;
    Context *context = loader->pool->context;
    if (!fix_timescale(loader->tables, &result->scale))
        return false;
    fix_origin(loader);
    if (result->now == NEVER)
        return argument_fail(context, FAULT_LIMIT, "now", quantity_show(loader->tables->now),
                             "this is more than 2^58 steps after the first time" HINT
                             "Give a time within the plan");
    return fix_cost_unit(loader) &&
           context_work(context, 20 * (uint64_t)loader->tables->operations.count);
}

int64_t loader_time(const Operations *operations, int64_t ticks) {
    int64_t origin = operations->origin;
    if (ticks < origin)
        return distance(ticks, origin) < MAX_DISPATCH_SUM ? ticks - origin : -NEVER;
    return distance(origin, ticks) < MAX_DISPATCH_SUM ? ticks - origin : NEVER;
}

int64_t loader_rate(const OperationLoader *loader, Quantity cost) {
    int64_t rate = cost.amount.digits;
    bool fits =
        !loader->cost_decimals || decimal_rescale(cost.amount, loader->cost_decimals, &rate);
    return fits ? least(rate, MAX_DISPATCH_SUM) : MAX_DISPATCH_SUM;
}

int64_t loader_cost(const OperationLoader *loader, Quantity cost) {
    int64_t price = 0;
    bool fits = !cost.amount.digits ||
                checked_multiply(loader_rate(loader, cost),
                                 timescale_unit_ticks(&loader->result->scale), &price);
    return fits ? least(price, MAX_DISPATCH_SUM) : MAX_DISPATCH_SUM;
}
