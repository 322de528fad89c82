#include "sqlite/vtab/function.h"

#include "base/assert.h"

static bool takes(const Function *function, const Parameter *parameter) {
    for (int i = 0; i < function_parameter_count(function); i++)
        if (function->parameters[i] == parameter)
            return true;
    return false;
}

static void append(Function *function, const Parameter *parameter) {
    if (takes(function, parameter))
        return;
    int count = function_parameter_count(function);
    ASSERT(count < MAX_PARAMETERS);
    function->parameters[count] = parameter;
}

static void append_part_column(Function *function) {
    int count = function->part_column = function_column_count(function);
    ASSERT(count < MAX_COLUMNS);
    function->columns[count] = (Column){"part", COLUMN_ID};
    if (!function->first_hidden)
        function->first_hidden = count;
}

Function function_complete(const Function *declared) {
    Function function = *declared;
    function.part_column = -1;
    if (takes(declared, &ARG_SOURCE)) {
        append_part_column(&function);
        if (!declared->is_timeless)
            append(&function, &ARG_UNIT);
        append(&function, &ARG_COLUMNS);
        append(&function, &ARG_TIME_FORMAT);
        append(&function, &ARG_PARTITION_BY);
    }
    for (int i = 0; i < MAX_LATER_PARAMETERS && declared->later_parameters[i]; i++)
        append(&function, declared->later_parameters[i]);
    if (function.first_hidden) /* or one argument too many would be a filter on that column */
        append(&function, &ARG_SURPLUS);
    return function;
}
