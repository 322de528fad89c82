#include "sqlite/bind/capacity_input.h"

#include "sqlite/bind/families.h"
#include "value/timescale.h"

/* Only the differences between a request's times count, so they need not have the source's form. */
static bool build(const Call *call, Table *source, Table *request, CapacityInput *plan) {
    Context *context = call_pool(call)->context;
    HoldOptions options = hold_options_of(call);
    Quantity from = call_quantity(call, &ARG_FROM_TIME), to = call_quantity(call, &ARG_TO_TIME);
    Timescale scale = {.unit = call_unit(call), .form = source->time_form};
    if (!window_ends_note(&scale, from, to, context) || !holds_note(source, &options, &scale) ||
        (request && !holds_note(request, &options, &scale)))
        return false;
    if (request && scale.form == FORM_NONE)
        scale.form = request->time_form;
    return table_fix_scale(source, &scale) &&
           holds_build(&plan->source, source, &options, &scale) &&
           (!request || holds_build(&plan->request, request, &options, &scale)) &&
           window_of_times(&plan->window, &plan->source, from, to, context);
}

bool read_capacity_input(Call *call, const Parameter *request, CapacityInput *plan) {
    Schema schema = ALLOCATIONS;
    schema.name = request ? request->name : NULL; /* which makes that the default table */
    Table source = table_create(&ALLOCATIONS, call_pool(call));
    Table requested = table_create(&schema, call_pool(call));
    requested.wraps = call_has(call, &ARG_PERIOD);
    bool ok = (!request || call_read(call, request, &requested)) &&
              read_allocations(call, &source) &&
              build(call, &source, request ? &requested : NULL, plan);
    table_release(&source);
    table_release(&requested);
    return ok;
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

const Family CAPACITY_FAMILY = {.functions = {&FREE_SLOTS, &CAPACITY_COMPRESS, &TRACK_ASSIGN}};
