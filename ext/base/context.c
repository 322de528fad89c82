#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>

bool context_fail(Context *context, const char *format, ...) {
    if (!context_ok(context))
        return false;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(context->message, sizeof context->message, format, arguments);
    va_end(arguments);
    context->status = STATUS_ERROR;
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
    return true;
}
