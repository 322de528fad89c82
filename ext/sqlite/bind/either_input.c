#include "sqlite/bind/either_input.h"

static const char *const SOURCE_KINDS[] = {"timetable", "allocations", NULL};
const Parameter ARG_SOURCE_KIND = {"kind", PARAMETER_WORD, "'allocations'", .words = SOURCE_KINDS};

/* By kind. */
static const Parameter *const OWN_ARGUMENTS[2][8] = {
    {&ARG_SECTIONS, &ARG_PLATFORMS, &ARG_LINKS, &ARG_CLOSURES, &ARG_DELAYS, &ARG_HEADWAY,
     &ARG_CLEARANCE},
    {&ARG_MARGIN, &ARG_CLOSED},
};

bool read_either(Call *call, const TimetableOptions *options, TimetableOrHolds *input) {
    bool is_holds = call_integer(call, &ARG_SOURCE_KIND, 0) != 0;
    *input = (TimetableOrHolds){0};
    for (const Parameter *const *other = OWN_ARGUMENTS[!is_holds]; *other; other++)
        if (call_has(call, *other))
            return context_fail(call_pool(call)->context, FAULT_BAD_ARGUMENT,
                                "{%s} is only for {kind =} '%s'" HINT
                                "Leave it out, or change {kind}",
                                (*other)->name, SOURCE_KINDS[!is_holds]);
    if (!is_holds) {
        input->timetable = read_timetable(call, options);
        input->scale = input->timetable ? &input->timetable->scale : NULL;
        return input->timetable != NULL;
    }
    Quantity durations[MAX_SCALED_ARGUMENTS];
    for (size_t i = 0; i < COUNT_OF(durations); i++)
        durations[i] = options->others[i].value;
    input->holds = read_moving_holds(call, durations, COUNT_OF(durations));
    input->scale = input->holds ? &input->holds->scale : NULL;
    return input->holds && require_one_path(call, input->holds);
}

Quantity duration_or_seconds(const Call *call, const Parameter *parameter, int64_t seconds) {
    Form form = call_unit(call) == UNIT_NOT_GIVEN ? FORM_NUMBER : FORM_CLOCK;
    return call_has(call, parameter) ? call_quantity(call, parameter)
                                     : (Quantity){{seconds, 0}, form};
}
