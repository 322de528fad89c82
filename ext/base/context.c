#include "base/context.h"

#include <stdio.h>
#include <string.h>

#include "base/system.h"

void fault_print(char text[MESSAGE_SIZE], const char *format, va_list arguments) {
    static const char brackets[] = "{}<>";
    char marked[MESSAGE_SIZE] = "";
    for (size_t i = 0; format[i] && i + 1 < sizeof marked; i++) {
        const char *bracket = strchr(brackets, format[i]);
        marked[i] = (char)(bracket ? TERM_OPENS + (bracket - brackets) : format[i]);
    }
    (void)vsnprintf(text, MESSAGE_SIZE, marked, arguments); /* NOLINT(*-format-nonliteral) */
}

bool context_record(Context *context, FaultCode code, const char *format, va_list arguments) {
    if (!context_ok(context))
        return false;
    context->failure = (Failure){.code = code};
    fault_print(context->failure.text, format, arguments);
    context->status = STATUS_ERROR;
    return true;
}

bool context_fail(Context *context, FaultCode code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    context_record(context, code, format, arguments);
    va_end(arguments);
    return false;
}

bool context_out_of_memory(Context *context) {
    if (context_ok(context))
        context->status = STATUS_NO_MEMORY;
    return false;
}

bool context_poll(Context *context) {
    if (!context_ok(context) || !context->poll(context))
        return false;
    context->next_poll = context->ticks + TICKS_BETWEEN_POLLS;
    if (context->deadline > 0 && system_seconds() >= context->deadline) {
        context->status = STATUS_TOO_LATE;
        context->next_poll = 0;
    }
    return context_ok(context);
}

bool context_lift_deadline(Context *context) {
    context->deadline = 0;
    if (context->status == STATUS_TOO_LATE)
        context->status = STATUS_OK;
    return context_ok(context);
}
