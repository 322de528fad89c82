#include "sqlite/bind/allocations_input.h"

const Parameter ARG_ONLY_RESOURCE = {"only_resource", PARAMETER_GROUP, .example = "'ZG_3'"};
const Parameter ARG_MARGIN = {"margin", PARAMETER_DURATION, "120", .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_CLOSED = {"closed", PARAMETER_FLAG, .example = "1"};
const Parameter ARG_MAX_DELAY = {"max_delay", PARAMETER_DURATION, "600", .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_DELAY_COST = {"delay_cost", PARAMETER_NUMBER, "0.01",
                                  .sign = SIGN_NOT_NEGATIVE};

HoldOptions hold_options_of(const Call *call) {
    return (HoldOptions){
        .period = call_quantity(call, &ARG_PERIOD),
        .margin = call_quantity(call, &ARG_MARGIN),
        .closed = call_integer(call, &ARG_CLOSED, 0) != 0,
    };
}

static bool build(const Call *call, Table *table, HoldOptions options, Holds *holds) {
    Timescale scale = {.unit = call_unit(call), .form = table->time_form};
    if (table->faults) /* a table without faults must suit schedule_max too */
        roster_note_delays(table_roster(table), &scale);
    if (!holds_note(table, &options, &scale) || !table_fix_scale(table, &scale))
        return context_ok(table->pool->context);
    return holds_build(holds, table, &options, &scale);
}

Holds *read_holds(Call *call, HoldOptions options) {
    Holds *holds = pool_alloc(call_pool(call), 1, sizeof *holds);
    Table table = table_create(&ALLOCATIONS, call_pool(call));
    table.packs_times = options.is_lazy;
    bool ok = holds && call_read_periodic(call, &ARG_SOURCE, &table) &&
              build(call, &table, options, holds);
    table_release(&table);
    return ok ? holds : NULL;
}

Holds *read_moving_holds(Call *call, const Quantity *durations, size_t count) {
    HoldOptions options = hold_options_of(call);
    options.keeps_rows = options.may_move = true;
    Holds *holds = pool_alloc(call_pool(call), 1, sizeof *holds);
    Table table = table_create(&ALLOCATIONS, call_pool(call));
    bool ok = holds && call_read(call, &ARG_SOURCE, &table);
    Timescale scale = {.unit = call_unit(call), .form = table.time_form};
    for (size_t i = 0; i < count; i++)
        timescale_note(&scale, durations[i]);
    if (ok)
        roster_note_delays(table_roster(&table), &scale);
    ok = ok && holds_note(&table, &options, &scale) && table_fix_scale(&table, &scale) &&
         holds_build(holds, &table, &options, &scale);
    table_release(&table);
    return ok ? holds : NULL;
}

/* On a circle the other resources matter: they decide its origin, and which paths outlast it.
 * They also decide what times such as 1050 are, and the numbers of the rows in a fault. */
Holds *read_wanted_holds(Call *call, HoldOptions options) {
    Holds *holds = pool_alloc(call_pool(call), 1, sizeof *holds);
    Table table = table_create(&ALLOCATIONS, call_pool(call));
    table.packs_times = options.is_lazy;
    bool ok = holds && options.period.form == FORM_NONE &&
              call_read_group(call, &ARG_SOURCE, &ALLOCATION_RESOURCE, &table) &&
              !table.has_clock_digits && table.options.time_format != TIME_HHMM_IMPLIED &&
              build(call, &table, options, holds) && context_ok(table.pool->context) &&
              !holds->refusals && timescale_is_settled(&holds->scale);
    table_release(&table);
    if (ok)
        return holds;
    return call_forget_group(call) ? read_holds(call, options) : NULL;
}

bool require_one_path(const Call *call, const Holds *holds) {
    const Roster *roster = holds->roster;
    for (uint32_t path = 1; path < roster->path_count; path++)
        if (roster->train_of[path] == roster->train_of[path - 1])
            return context_fail(
                call_pool(call)->context, FAULT_DISAGREEING_ROWS,
                "in the source, train %s has the paths %s and %s, but only one can run" HINT
                "Keep one for each train, or let schedule_rows choose: WHERE source = "
                "'schedule_rows'",
                value_show(roster_train_id(roster, path)).text,
                value_show(roster_path_id(roster, path - 1)).text,
                value_show(roster_path_id(roster, path)).text);
    return true;
}
