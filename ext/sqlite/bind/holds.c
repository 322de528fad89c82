#include "sqlite/bind/holds.h"

const Parameter ARG_ONLY_RESOURCE = {"only_resource", PARAMETER_GROUP, .example = "'ZG_3'"};
const Parameter ARG_MARGIN = {"margin", PARAMETER_DURATION, "120", .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_CLOSED = {"closed", PARAMETER_FLAG, .example = "1"};

Holds *read_holds(Call *call, Faults *faults) {
    HoldOptions options = {
        .period = call_quantity(call, &ARG_PERIOD),
        .margin = call_quantity(call, &ARG_MARGIN),
        .closed = call_integer(call, &ARG_CLOSED, 0) != 0,
        .unit = call_unit(call),
    };
    Holds *holds = pool_alloc(call_pool(call), 1, sizeof *holds);
    Table table = table_create(&ALLOCATIONS, call_pool(call));
    table.faults = faults;
    table.wraps = options.period.form != FORM_NONE;
    bool ok = holds && call_read(call, &ARG_SOURCE, &table) && holds_build(holds, &table, &options);
    table_release(&table);
    return ok ? holds : NULL;
}
