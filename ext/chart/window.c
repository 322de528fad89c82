#include "chart/window.h"

#include <inttypes.h>

enum { MIN_WIDTH = 400, MAX_WIDTH = 20000 };

/* Leaves room to add the length of a hold or a leg to either end. */
#define MAX_ON_CIRCLE (INT64_MAX / 4)

bool chart_options_check(const ChartOptions *options, Context *context) {
    if (options->width && (options->width < MIN_WIDTH || options->width > MAX_WIDTH))
        return context_fail(context, FAULT_BAD_ARGUMENT,
                            "{width =} %" PRId64 " is out of range" HINT
                            "Give %d to %d pixels, or leave it out",
                            options->width, MIN_WIDTH, MAX_WIDTH);
    return true;
}

bool chart_options_note(const ChartOptions *options, Timescale *scale, Context *context) {
    return chart_options_check(options, context) &&
           window_ends_note(scale, options->from_time, options->to_time, context);
}

ChartWindow window_of_all(const Timescale *scale, int64_t period, int64_t origin, int64_t first,
                          int64_t last) {
    int64_t end = INT64_MAX; /* window_choose() refuses that */
    if (period) {
        checked_add(origin, period, &end);
        return (ChartWindow){scale, origin, end, end - 1, period};
    }
    return first <= last ? (ChartWindow){scale, first, last, last, 0}
                         : (ChartWindow){.scale = scale};
}

/* Where one end is given, a circle is shown for as long as usual, and a line to its usual end. */
static void set_open_end(ChartWindow *window, ChartWindow usual, bool has_from) {
    int64_t length = usual.period ? usual.to - usual.from : 0;
    if (has_from && (usual.period || window->from > window->to)) {
        window->to = window->from + length;
        window->last = window->to - (length > 0);
    } else if (!has_from && (usual.period || window->from > window->to)) {
        window->from = window->to - length;
    }
}

/* On a circle, a window may end in the next period: from minute 50 to minute 10. */
static void wrap_end(ChartWindow *window) {
    window->last = window->from + floor_modulo(window->to - window->from - 1, window->period);
    window->to = window->last + 1;
}

static bool check_range(const ChartWindow *window, Context *context) {
    return !window->period ||
           (magnitude(window->from) <= MAX_ON_CIRCLE && magnitude(window->to) <= MAX_ON_CIRCLE) ||
           context_fail(context, FAULT_LIMIT,
                        "with the period, the window %s is past the range of 64 bits" HINT
                        "Count the times from a nearer origin, or in a larger unit",
                        window_show_times(window, window->from, window->to).text);
}

bool window_choose(ChartWindow *window, ChartWindow usual, const ChartOptions *options,
                   Context *context) {
    bool has_from = options->from_time.form != FORM_NONE;
    bool has_to = options->to_time.form != FORM_NONE;
    *window = usual;
    if (has_from)
        window->from = timescale_ticks(usual.scale, options->from_time);
    if (has_to) {
        window->to = timescale_ticks(usual.scale, options->to_time);
        window->last = window->to - (window->to > INT64_MIN);
    }
    if (has_from && has_to && !usual.period && window->to <= window->from)
        return context_fail(
            context, FAULT_END_BEFORE_START,
            "{to_time =} %s is not after {from_time =} %s" HINT "%s",
            quantity_show(options->to_time).text, quantity_show(options->from_time).text,
            options->to_time.form == FORM_CLOCK ? "Past midnight, count on from 24:00"
                                                : "Swap them, or correct one");
    if (!check_range(&usual, context) || !check_range(window, context))
        return false;
    if (has_from != has_to)
        set_open_end(window, usual, has_from);
    else if (usual.period && window->to <= window->from)
        wrap_end(window);
    return check_range(window, context);
}

Runs window_runs(const ChartWindow *window, int64_t start, int64_t last) {
    if (!window->period)
        return (Runs){0, last >= window->from && start <= window->last};
    int64_t first_lap = -floor_divide(last - window->from, window->period);
    int64_t last_lap = floor_divide(window->last - start, window->period);
    if (last_lap < first_lap)
        return (Runs){0, 0};
    return (Runs){first_lap * window->period, last_lap - first_lap + 1};
}

double window_length(const ChartWindow *window) {
    return window->to > window->from ? (double)distance(window->from, window->to) : 1;
}

Label window_show_time(const ChartWindow *window, int64_t ticks) {
    Shown buffer;
    Timescale scale = *window->scale;
    scale.spelling = (TimeSpelling){0}; /* an axis is read by people */
    return label_of(timescale_time(&scale, ticks, &buffer));
}

Label window_show_times(const ChartWindow *window, int64_t start, int64_t end) {
    return label_print("%s to %s", window_show_time(window, start).text,
                       window_show_time(window, end).text);
}

bool window_refuse(const ChartWindow *window, Context *context, size_t limit, const char *things,
                   const char *other_way) {
    return context_fail(context, FAULT_LIMIT,
                        "the window %s has more than %zu %s, too many to read in a chart" HINT
                        "Narrow it with {from_time} and {to_time}, or %s",
                        window_show_times(window, window->from, window->to).text, limit, things,
                        other_way);
}
