#include "value/window_ends.h"

static bool is_dated(Form form) {
    return form == FORM_LOCAL || form == FORM_UTC;
}

/* A number can stand for a clock time, through the unit. A date has no such stand-in. */
static bool note_end(Timescale *scale, const char *name, Quantity time, Context *context) {
    if (time.form == FORM_NONE)
        return true;
    if (scale->form == FORM_NONE)
        scale->form = time.form;
    if (time.form != scale->form && (is_dated(time.form) || is_dated(scale->form)))
        return context_fail(context,
                            "argument %s, value %s: this is %s, but each of the other times is %s. "
                            "Write it in the same way",
                            name, quantity_show(time).text, form_name(time.form),
                            form_name(scale->form));
    if (time.form == FORM_CLOCK && scale->form == FORM_NUMBER && scale->unit == UNIT_NOT_GIVEN)
        return context_fail(context,
                            "argument %s, value %s: this is a clock time, but the other times are "
                            "numbers. Add unit = 's' or unit = 'min', or give it as a number",
                            name, quantity_show(time).text);
    timescale_note(scale, time);
    return true;
}

bool window_ends_note(Timescale *scale, Quantity from, Quantity to, Context *context) {
    return note_end(scale, "from_time", from, context) && note_end(scale, "to_time", to, context);
}
