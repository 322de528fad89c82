/* What the arguments columns, time_format and partition_by = '' do to the tables of a call. */
#include "sqlite/vtab/typed.h"

static TimeFormat time_format_of(const Call *call) {
    return (TimeFormat)(TIME_HHMM +
                        call_integer(call, &ARG_TIME_FORMAT, TIME_FORMAT_NOT_GIVEN - TIME_HHMM));
}

/* An argument that is a time is written like those of the table. */
static bool convert_times(Call *call, TimeFormat format) {
    for (int i = 0; i < function_parameter_count(call->function); i++) {
        const Parameter *parameter = call->function->parameters[i];
        if (parameter->type != PARAMETER_TIME || call->parsed[i].form != FORM_NUMBER)
            continue;
        Value given = call->arguments->at[i].value;
        const char *problem = time_format_parse(format, given, &call->parsed[i]);
        if (problem)
            return argument_fail(call_pool(call)->context, FAULT_BAD_ARGUMENT, parameter->name,
                                 value_show(given), "%s", problem);
    }
    return true;
}

const void *call_load(Call *call) {
    if ((call->function->typed && !typed_begin_load(call)) ||
        !convert_times(call, time_format_of(call)) ||
        !renames_parse(&call->renames, call_id(call, &ARG_COLUMNS), call_pool(call)))
        return NULL;
    const void *data = call->function->load(call);
    if (data && call->tap && !typed_end_load(call))
        return NULL;
    bool has_faults = call->faults && call->faults->list.count; /* and may have stopped early */
    return !data || has_faults || renames_check_used(&call->renames, call_pool(call)->context)
               ? data
               : NULL;
}

void call_collect_notes(Call *call, Faults *notes) {
    call->notes = notes;
}

void call_begin_reading(const Call *call, const Parameter *parameter, Table *table) {
    bool is_source = parameter == &ARG_SOURCE;
    Value partition_by = call_id(call, &ARG_PARTITION_BY);
    table->faults = is_source ? call->faults : NULL;
    table->options = (ReadOptions){
        .renames = call->renames,
        .time_format = time_format_of(call),
        .mixes_parts = partition_by.type != VALUE_NULL && value_is_blank(partition_by),
        .tap = call->tap,
        .is_source = is_source,
        .notes = is_source ? call->notes : NULL,
    };
}

bool call_end_reading(Call *call, const Table *table) {
    return table->options.time_format != TIME_HHMM_IMPLIED || convert_times(call, TIME_HHMM);
}
