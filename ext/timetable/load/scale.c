/* Times as ticks from an origin, and costs as multiples of one unit, so that all sums are exact. */
#include "timetable/load/loader.h"

/* Prices are rounded to so many decimals. */
enum { MAX_PRICE_DECIMALS = 6 };

static int64_t ticks_of(const Timescale *scale, Quantity quantity) {
    return timescale_is_plain(scale) ? quantity.amount.digits : timescale_ticks(scale, quantity);
}

int64_t timetable_time_ticks(const Timetable *timetable, Quantity time) {
    int64_t ticks = ticks_of(&timetable->scale, time), origin = timetable->origin;
    if (time.form == FORM_NONE)
        return 0;
    if (ticks < origin)
        return distance(ticks, origin) < MAX_TIMETABLE_TICKS ? ticks - origin
                                                             : -MAX_TIMETABLE_TICKS;
    return distance(origin, ticks) < MAX_TIMETABLE_TICKS ? ticks - origin : MAX_TIMETABLE_TICKS;
}

int64_t timetable_duration_ticks(const Timetable *timetable, Quantity duration) {
    return least(ticks_of(&timetable->scale, duration), MAX_TIMETABLE_TICKS);
}

static bool note_closures(const Table *calls, const Table *closures, Timescale *scale) {
    if (scale->form == FORM_NONE)
        scale->form = closures->time_form;
    if (closures->time_form == FORM_NONE || closures->time_form == scale->form)
        return true;
    table_fault(closures, FAULT_MIXED_TIMES, NO_ROW, &CLOSURE_START, value_null(),
                "each start_time is %s, but each time in {table %s} is %s" HINT
                "Write all times in one way",
                form_name(closures->time_form), calls->name.text, form_name(scale->form));
    return false;
}

static bool note_tables(const TimetableLoader *loader, Timescale *scale) {
    for (const Table *table = loader->tables; table < loader->tables + TIMETABLE_TABLE_COUNT;
         table++)
        for (const TableColumn *column = table->columns; column < table->columns_end; column++)
            if (column->tags && column->field->type == FIELD_QUANTITY &&
                column->field->measure != MEASURE_NUMBER &&
                !table_note(table, column->field, scale))
                return false;
    return true;
}

static bool fix_timescale(const TimetableLoader *loader, Timescale *scale) {
    const TimetableOptions *options = loader->options;
    const Table *calls = &loader->tables[TABLE_OF_CALLS];
    *scale = (Timescale){.unit = options->unit, .form = calls->time_form};
    if (!note_closures(calls, &loader->tables[TABLE_OF_CLOSURES], scale) ||
        !note_tables(loader, scale))
        return false;
    timescale_note(scale, options->headway);
    timescale_note(scale, options->clearance);
    timescale_note(scale, options->period);
    for (int i = 0; i < MAX_SCALED_ARGUMENTS && options->others[i].name; i++) {
        const ScaledArgument *other = &options->others[i];
        if (!other->is_time)
            timescale_note(scale, other->value);
        else if (!timescale_note_argument(scale, other->name, other->value, loader->context))
            return false;
    }
    if (scale->form == FORM_NONE && scale->extent.largest_text.form != FORM_NONE)
        scale->form = FORM_CLOCK;
    return table_fix_scale(calls, scale);
}

static void widen_span(const Table *calls, const Field *field, const Timescale *scale,
                       int64_t span[2]) {
    const TableColumn *column = table_column(calls, field);
    int64_t first = span[0], last = span[1];
    bool is_plain = timescale_is_plain(scale);
    for (uint32_t i = 0, count = column->tags ? calls->count : 0; i < count; i++) {
        if (!column->tags[i])
            continue;
        int64_t time =
            is_plain ? column->digits[i] : timescale_ticks(scale, column_quantity(column, i));
        first = least(first, time);
        last = greatest(last, time);
    }
    span[0] = first;
    span[1] = last;
}

/* It leaves room on both sides for what a timetable's times and durations can add up to. */
static bool fix_origin(const TimetableLoader *loader) {
    Timetable *timetable = loader->result;
    const Table *calls = &loader->tables[TABLE_OF_CALLS];
    int64_t span[2] = {INT64_MAX, INT64_MIN};
    widen_span(calls, &CALL_ARRIVAL, &timetable->scale, span);
    widen_span(calls, &CALL_DEPARTURE, &timetable->scale, span);
    if (span[0] > span[1])
        return true;
    if (span[0] < -INT64_MAX / 2 || span[1] > INT64_MAX / 2 ||
        span[1] - span[0] >= MAX_TIMETABLE_TICKS - timetable->period) {
        table_fault(calls, FAULT_LIMIT, NO_ROW, NO_FIELD, value_null(),
                    "its times are more than 2^56 steps apart, or more than 2^62 from 0" HINT
                    "Round them, or count them from a nearer origin");
        return false;
    }
    timetable->origin =
        span[0] - (timetable->period ? floor_modulo(span[0], timetable->period) : 0);
    return context_work(loader->context, 4 * (uint64_t)calls->count);
}

static int most_decimals(const Table *table, const Field *field, int most) {
    const TableColumn *column = table_column(table, field);
    for (uint32_t i = 0; column->tags && i < table->count; i++)
        most = (int)greatest(most, column_quantity(column, i).amount.decimals);
    return most;
}

static int64_t ticks_per_unit(const Timescale *scale) {
    return scale->number_factor * POWERS_OF_TEN[scale->decimals];
}

static bool fix_cost_unit(TimetableLoader *loader) {
    const Table *tables = loader->tables, *calls = &tables[TABLE_OF_CALLS];
    int decimals = loader->options->platform_cost.amount.decimals;
    decimals = most_decimals(calls, &CALL_DELAY_COST, decimals);
    decimals = most_decimals(calls, &CALL_CANCEL_COST, decimals);
    decimals = most_decimals(&tables[TABLE_OF_SECTIONS], &SECTION_WRONG_TRACK_COST, decimals);
    decimals = most_decimals(&tables[TABLE_OF_LINKS], &LINK_BREAK_COST, decimals);
    loader->cost_decimals =
        loader->options->skips_terms ? 0 : (int)least(decimals, MAX_PRICE_DECIMALS);
    if (checked_multiply(POWERS_OF_TEN[loader->cost_decimals],
                         ticks_per_unit(&loader->result->scale), &loader->result->cost_unit))
        return true;
    table_fault(calls, FAULT_LIMIT, NO_ROW, NO_FIELD, value_null(),
                "the costs and the times together have more decimals than 64 bits can hold" HINT
                "Round them to fewer digits");
    return false;
}

int64_t loader_price_per_tick(const TimetableLoader *loader, Quantity cost) {
    int64_t rate;
    return decimal_rescale(cost.amount, loader->cost_decimals, &rate)
               ? least(rate, MAX_DISPATCH_SUM)
               : MAX_DISPATCH_SUM;
}

int64_t loader_price(const TimetableLoader *loader, Quantity cost) {
    int64_t price;
    if (cost.form == FORM_NONE)
        return NEVER;
    return checked_multiply(loader_price_per_tick(loader, cost),
                            ticks_per_unit(&loader->result->scale), &price)
               ? least(price, MAX_DISPATCH_SUM)
               : MAX_DISPATCH_SUM;
}

bool loader_scale_timetable(TimetableLoader *loader) {
    Timetable *timetable = loader->result;
    const TimetableOptions *options = loader->options;
    if (!recovery_check(options->recovery, loader->context))
        return false;
    if (!fix_timescale(loader, &timetable->scale) ||
        !table_period(&loader->tables[TABLE_OF_CALLS], &timetable->scale, options->period,
                      MAX_TIMETABLE_TICKS / 2, &timetable->period) ||
        !fix_origin(loader) || !fix_cost_unit(loader))
        return false;
    loader->headway = timetable_duration_ticks(timetable, options->headway);
    timetable->clearance = timetable_duration_ticks(timetable, options->clearance);
    if (options->platform_cost.form != FORM_NONE)
        timetable->platform_cost = loader_price(loader, options->platform_cost);
    return true;
}

bool recovery_check(Quantity recovery, Context *context) {
    return decimal_compare(recovery.amount, (Decimal){1, 0}) < 0 ||
           argument_fail(context, FAULT_BAD_ARGUMENT, "recovery", quantity_show(recovery),
                         "this is the share of a run that can be saved, so it is below 1" HINT
                         "Write 5%% as 0.05");
}
