#include "chart/page.h"

#include "base/reals.h"
#include "value/time_text.h"

enum { MARK_HEIGHT = 14, LABEL_GAP = 14, MIN_SPACING = 50 };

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

/* Has the closest round marks whose labels stay apart. */
static Axis axis_create(const ChartWindow *window, double left, double width) {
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

/* Dates take a second line. */
static double axis_height(const Axis *axis) {
    bool has_both = has_dates(axis->window) && !is_multiple(axis, SECONDS_PER_DAY);
    return (has_both ? 2 : 1) * MARK_HEIGHT + 4;
}

/* How far a label can stand out beyond an end of an axis. */
static double axis_overhang(const ChartWindow *window) {
    double digit = label_width("0"), decimals = (window->scale->decimals + 1) * digit;
    double widest = greater(label_width(window_show_time(window, window->from).text),
                            label_width(window_show_time(window, window->to).text));
    return ((has_dates(window) ? 11 * digit : widest) + decimals) / 2;
}

static void axis_draw_labels(const Axis *axis, Text *svg, double top) {
    Label date = {""};
    int64_t ticks;
    for (bool more = first_mark(axis, &ticks); more; more = next_mark(axis, &ticks)) {
        Mark mark = mark_at(axis, ticks);
        Point at = {axis_x(axis, ticks), top + 2 + MARK_HEIGHT / 2.0};
        if (strcmp(mark.date.text, date.text) != 0)
            svg_text(svg, at, "class='date' text-anchor='middle'", mark.date.text);
        date = mark.date;
        at.y += date.text[0] ? MARK_HEIGHT : 0;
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

enum { MARGIN = 14, LINE_HEIGHT = 18, TITLE_SIZE = 15, NAME_GAP = 16, MAX_NAME_WIDTH = 260 };
enum { SYMBOL_WIDTH = 22, SYMBOL_HEIGHT = 12, KEY_GAP = 14, MAX_KEY_WIDTH = 330 };
enum { USUAL_AXIS_WIDTH = 760, MAX_AXIS_WIDTH = 4000, SCREEN_WIDTH = 1400, MIN_PITCH = 3 };

/* How much wider bold text is. */
#define BOLD 1.15

double page_axis_width(const ChartOptions *options, double wanted) {
    return options->width ? (double)options->width
                          : (double)(int)greater(USUAL_AXIS_WIDTH, lesser(wanted, MAX_AXIS_WIDTH));
}

void page_start(Page *page, Pool *pool, const ChartWindow *window, double axis_width,
                double name_width) {
    name_width = lesser(name_width, MAX_NAME_WIDTH);
    double overhang = (int)axis_overhang(window) + 1;
    double side = greater((int)name_width + 1 + NAME_GAP, overhang);
    *page = (Page){
        .svg.pool = pool,
        .axis = axis_create(window, MARGIN + side, axis_width),
        .width = 2 * MARGIN + side + axis_width + (axis_width > SCREEN_WIDTH ? side : overhang),
        .name_width = name_width,
        .y = MARGIN,
        .legend_x = MARGIN,
    };
}

bool page_check_pitch(const Page *page, size_t most, const char *things) {
    size_t limit = (size_t)page->axis.width / MIN_PITCH;
    return most <= limit || window_refuse(page->axis.window, page->svg.pool->context, limit, things,
                                          "give a larger width");
}

static double text_width(const Page *page) {
    return lesser(page->width, SCREEN_WIDTH) - 2 * MARGIN;
}

void page_note(Page *page, const char *note) {
    svg_text(&page->svg, (Point){MARGIN, page->y + LINE_HEIGHT / 2.0}, "class='note' fill='#555'",
             label_fit(note, text_width(page)).text);
    page->y += LINE_HEIGHT;
}

void page_heading(Page *page, const char *title, const char *facts) {
    const ChartWindow *window = page->axis.window;
    Label times = window_show_times(window, window->from, window->to);
    if (window->period)
        times =
            label_print("%s, period %s", times.text,
                        label_of(timescale_duration(window->scale, (uint64_t)window->period)).text);
    Label both = label_print("%s; %s", times.text, facts);
    page->title = label_print("%s", title);
    svg_text(&page->svg, (Point){MARGIN, page->y + LINE_HEIGHT / 2.0},
             label_print("class='title' font-size='%d' font-weight='bold'", TITLE_SIZE).text,
             label_fit(title, text_width(page) * FONT_SIZE / TITLE_SIZE / BOLD).text);
    page->y += LINE_HEIGHT + 2;
    bool fits = label_width(both.text) <= text_width(page);
    page_note(page, fits ? both.text : times.text);
    if (!fits)
        page_note(page, facts);
    page->y += 2;
}

Box page_key(Page *page, const char *meaning) {
    Label label = label_fit(meaning, MAX_KEY_WIDTH);
    double width = SYMBOL_WIDTH + 6 + label_width(label.text);
    if (page->legend_x + width > MARGIN + text_width(page)) {
        page->legend_x = MARGIN;
        page->y += LINE_HEIGHT;
    }
    double x = page->legend_x, y = page->y + LINE_HEIGHT / 2.0;
    svg_text(&page->svg, (Point){x + SYMBOL_WIDTH + 6, y}, "class='key'", label.text);
    page->legend_x += (int)width + KEY_GAP;
    return (Box){x, y - SYMBOL_HEIGHT / 2.0, x + SYMBOL_WIDTH, y + SYMBOL_HEIGHT / 2.0};
}

void page_end_legend(Page *page) {
    page->y += LINE_HEIGHT + 8;
}

void page_axis(Page *page) {
    axis_draw_labels(&page->axis, &page->svg, page->y);
    page->y += axis_height(&page->axis);
}

/* A triangle with its base at x, that points at the chart. */
static void draw_pointer(Page *page, double x, double y, int length) {
    text_print(&page->svg, "<path d='M%s %sv8l%d -4z' fill='" CONFLICT_COLOUR "'/>\n", px(x).text,
               px(y - 4).text, length);
}

void page_name(Page *page, double y, const char *name, bool has_conflict) {
    double left = page->axis.left, right = left + page->axis.width;
    Label label = label_fit(name, page->name_width);
    svg_text(&page->svg, (Point){left - NAME_GAP, y}, "class='name' text-anchor='end'", label.text);
    if (has_conflict)
        draw_pointer(page, left - NAME_GAP + 4, y, 7);
    if (page->axis.width <= SCREEN_WIDTH)
        return;
    svg_text(&page->svg, (Point){right + NAME_GAP, y}, "class='name-again'", label.text);
    if (has_conflict)
        draw_pointer(page, right + NAME_GAP - 4, y, -7);
}

/* The white ground keeps it readable on a dark page. There is no style sheet, which would leak
 * into an HTML page that has the chart inline. */
const Text *page_finish(Page *page) {
    Pool *pool = page->svg.pool;
    Text *document = pool_zeroed(pool, 1, sizeof *document);
    Pixels width = px(page->width), height = px(page->y + MARGIN);
    if (!document)
        return NULL;
    document->pool = pool;
    text_print(document,
               "<svg xmlns='http://www.w3.org/2000/svg' width='%s' height='%s' viewBox='0 0 %s %s' "
               "font-family='Helvetica, Arial, sans-serif' font-size='%d' fill='#1b1f24'>\n",
               width.text, height.text, width.text, height.text, FONT_SIZE);
    svg_title(document, page->title.text);
    text_print(document, "\n<rect width='%s' height='%s' fill='#fff'/>\n", width.text, height.text);
    text_add(document, text_string(&page->svg), page->svg.bytes.count);
    text_add_string(document, "</svg>\n");
    pool_free(pool, page->svg.bytes.at);
    return context_ok(pool->context) ? document : NULL;
}
