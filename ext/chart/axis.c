#include "chart/axis.h"

#include "base/integers.h"
#include "base/reals.h"
#include "value/calendar.h"

enum { LINE_HEIGHT = 14, LABEL_GAP = 14, MIN_SPACING = 50 };

/* In seconds. Below and above them, steps are decimal. */
static const int64_t CLOCK_STEPS[] = {1,   2,   5,    10,   15,   30,    60,    120,   300,
                                      600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400};

typedef struct {
    Label time, date; /* either can be empty */
} Mark;

static bool has_dates(const ChartWindow *window) {
    return window->scale->form == FORM_LOCAL || window->scale->form == FORM_UTC;
}

static bool is_multiple(const Axis *axis, int64_t seconds) {
    int64_t second = POWERS_OF_TEN[axis->window->scale->decimals];
    return axis->step % second == 0 && axis->step / second % seconds == 0;
}

/* Leaves out the seconds, or the time of day, where all marks have 0 there. */
static Mark mark_at(const Axis *axis, int64_t ticks) {
    Mark mark = {window_show_time(axis->window, ticks), {""}};
    char *date_end = strchr(mark.time.text, 'T');
    if (date_end) {
        mark.date = label_print("%.*s", (int)(date_end - mark.time.text), mark.time.text);
        mark.time = label_print("%.*s", (int)strcspn(date_end + 1, "Z"), date_end + 1);
    }
    char *seconds = strrchr(mark.time.text, ':');
    if (seconds && is_multiple(axis, SECONDS_PER_MINUTE))
        *seconds = '\0';
    if (date_end && is_multiple(axis, SECONDS_PER_DAY))
        mark.time.text[0] = '\0';
    return mark;
}

static bool first_mark(const Axis *axis, int64_t *ticks) {
    int64_t past = floor_modulo(axis->window->from, axis->step);
    return checked_add(axis->window->from, past ? axis->step - past : 0, ticks) &&
           *ticks <= axis->window->to;
}

static bool next_mark(const Axis *axis, int64_t *ticks) {
    return checked_add(*ticks, axis->step, ticks) && *ticks <= axis->window->to;
}

static bool labels_fit(const Axis *axis) {
    double spacing = (double)axis->step / window_length(axis->window) * axis->width;
    int64_t ticks;
    if (spacing < MIN_SPACING)
        return false;
    for (bool more = first_mark(axis, &ticks); more; more = next_mark(axis, &ticks)) {
        Mark mark = mark_at(axis, ticks);
        if (greater(label_width(mark.time.text), label_width(mark.date.text)) + LABEL_GAP > spacing)
            return false;
    }
    return true;
}

/* Tries 1, 2, 5, 10, 20... times `unit`, up to `limit`. */
static bool try_decimal_steps(Axis *axis, int64_t unit, int64_t limit) {
    static const int64_t factors[] = {1, 2, 5};
    do {
        for (size_t i = 0; i < COUNT_OF(factors); i++)
            if (checked_multiply(unit, factors[i], &axis->step) && axis->step <= limit &&
                labels_fit(axis))
                return true;
    } while (checked_multiply(unit, 10, &unit) && unit <= limit);
    return false;
}

static bool try_clock_steps(Axis *axis) {
    int64_t second = POWERS_OF_TEN[axis->window->scale->decimals];
    if (try_decimal_steps(axis, 1, second))
        return true;
    for (size_t i = 0; i < COUNT_OF(CLOCK_STEPS); i++)
        if (checked_multiply(second, CLOCK_STEPS[i], &axis->step) && labels_fit(axis))
            return true;
    return try_decimal_steps(axis, axis->step, INT64_MAX);
}

Axis axis_create(const ChartWindow *window, double left, double width) {
    Axis axis = {window, left, width, 1};
    if (window->scale->form == FORM_NUMBER
            ? !try_decimal_steps(&axis, window->scale->number_factor, INT64_MAX)
            : !try_clock_steps(&axis))
        axis.step = INT64_MAX;
    return axis;
}

double axis_x(const Axis *axis, int64_t ticks) {
    const ChartWindow *window = axis->window;
    uint64_t elapsed = distance(window->from, greatest(window->from, least(ticks, window->to)));
    return axis->left + (double)elapsed / window_length(window) * axis->width;
}

double axis_height(const Axis *axis) {
    bool has_both = has_dates(axis->window) && !is_multiple(axis, SECONDS_PER_DAY);
    return (has_both ? 2 : 1) * LINE_HEIGHT + 4;
}

double axis_overhang(const ChartWindow *window) {
    double digit = label_width("0"), decimals = (window->scale->decimals + 1) * digit;
    double widest = greater(label_width(window_show_time(window, window->from).text),
                            label_width(window_show_time(window, window->to).text));
    return ((has_dates(window) ? 11 * digit : widest) + decimals) / 2;
}

void axis_draw_labels(const Axis *axis, Text *svg, double top) {
    Label date = {""};
    int64_t ticks;
    for (bool more = first_mark(axis, &ticks); more; more = next_mark(axis, &ticks)) {
        Mark mark = mark_at(axis, ticks);
        Point at = {axis_x(axis, ticks), top + 2 + LINE_HEIGHT / 2.0};
        if (strcmp(mark.date.text, date.text) != 0)
            svg_text(svg, at, "class='date' text-anchor='middle'", mark.date.text);
        date = mark.date;
        at.y += date.text[0] ? LINE_HEIGHT : 0;
        if (mark.time.text[0])
            svg_text(svg, at, "class='time' text-anchor='middle' fill='#555'", mark.time.text);
    }
}

void axis_draw_grid(const Axis *axis, Text *svg, double top, double bottom) {
    int64_t ticks;
    for (bool more = first_mark(axis, &ticks); more; more = next_mark(axis, &ticks)) {
        double x = axis_x(axis, ticks);
        svg_line(svg, (Point){x, top}, (Point){x, bottom}, "stroke='#d9dde2'", NULL);
    }
}
