#include "capacity/window.h"

static Shown show_time(const Holds *holds, int64_t ticks) {
    Shown buffer;
    return value_show(timescale_time(&holds->scale, ticks, &buffer));
}

bool window_of_holds(TimeWindow *window, const Holds *holds, Context *context) {
    int64_t from = INT64_MAX, to = INT64_MIN;
    for (uint32_t resource = 0; resource < ids_count(holds->resources); resource++) {
        HoldList list = holds->on[resource];
        for (uint32_t i = 0; i < list.count; i++) {
            from = least(from, list.at[i].start);
            to = greatest(to, list.at[i].end);
        }
        if (!context_work(context, list.count))
            return false;
    }
    *window = from <= to ? (TimeWindow){from, to, true, true} : (TimeWindow){0, 0, true, true};
    return distance(window->from, window->to) <= MAX_STRETCH ||
           context_fail(context, FAULT_LIMIT,
                        "the times from %s to %s are too far apart to be moved within 64 bits" HINT
                        "Use a larger unit, or leave out the holds that lie far off",
                        show_time(holds, from).text, show_time(holds, to).text);
}

static bool complete_on_circle(TimeWindow *window, const Holds *holds, Context *context) {
    int64_t period = holds->period;
    for (int i = 0; i < 2; i++) {
        int64_t time = i ? window->to : window->from;
        if ((i ? window->has_to : window->has_from) && magnitude(time) > INT64_MAX / 4)
            return argument_fail(context, FAULT_LIMIT, i ? "to_time" : "from_time",
                                 show_time(holds, time),
                                 "with the period, this is past the range of 64 bits" HINT
                                 "Give a time nearer to those of the source");
    }
    if (!window->has_to)
        window->to = window->from + period;
    else if (!window->has_from)
        window->from = window->to - period;
    else if (window->to < window->from)
        window->to = window->from + floor_modulo(window->to - window->from - 1, period) + 1;
    window->has_from = window->has_to = true;
    return true;
}

bool window_of_times(TimeWindow *window, const Holds *holds, Quantity from, Quantity to,
                     Context *context) {
    *window = (TimeWindow){INT64_MIN, INT64_MAX, from.form != FORM_NONE, to.form != FORM_NONE};
    if (window->has_from)
        window->from = timescale_ticks(&holds->scale, from);
    if (window->has_to)
        window->to = timescale_ticks(&holds->scale, to);
    if (holds->period && (window->has_from || window->has_to))
        return complete_on_circle(window, holds, context);
    return window->from <= window->to ||
           argument_fail(context, FAULT_END_BEFORE_START, "to_time", quantity_show(to),
                         "this is before {from_time} %s" HINT "%s", quantity_show(from).text,
                         to.form == FORM_CLOCK ? "Past midnight, count on from 24:00 (26:00)"
                                               : "Swap them");
}
