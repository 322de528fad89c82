#include "chart/threads.h"

#include "base/reals.h"
#include "chart/calls.h"
#include "chart/layout.h"
#include "chart/strokes.h"

enum { MIN_MARK_SPACING = 45, MARK_CLEARANCE = 16 };

static Label show_distance(const Diagram *diagram, int64_t ticks) {
    return label_of(timescale_duration(&diagram->threads->ruler, (uint64_t)ticks));
}

/* With its distance from the top of the corridor. */
static Label station_label(const Diagram *diagram, const ChartLine *line, bool at_top) {
    uint32_t station = at_top ? line_top_station(line) : line_bottom_station(line);
    Label name = label_of(ids_value(diagram->threads->stations, station));
    if (line->offset < 0 || !diagram->terms.has_distances)
        return name;
    return label_print("%s \xc2\xb7 %s", name.text,
                       show_distance(diagram, line->offset + (at_top ? 0 : line->length)).text);
}

/* Of the widest label of the distance axis. */
static double stations_width(const Diagram *diagram) {
    double width = 0;
    for (size_t i = 0; i < 2 * diagram->line_order.count; i++) {
        Label label =
            station_label(diagram, &diagram->lines.at[diagram->line_order.at[i / 2]], i % 2);
        width = greater(width, label_width(label.text));
    }
    return width;
}

static void draw_level(Page *page, double y, const char *label, const char *style) {
    svg_line(&page->svg, (Point){page->axis.left, y},
             (Point){page->axis.left + page->axis.width, y}, style, NULL);
    page_name(page, y, label, false);
}

/* The least of 1, 2, 5, 10... ticks that keeps marks apart, or 0 if it is longer than the line. */
static int64_t mark_step(const ChartLine *line) {
    static const int64_t factors[] = {1, 2, 5};
    for (int i = 0; i < 3 * MAX_DECIMALS; i++) {
        int64_t step = POWERS_OF_TEN[i / 3] * factors[i % 3];
        if ((double)step * line->height >= MIN_MARK_SPACING * (double)line->length)
            return step < line->length ? step : 0;
    }
    return 0;
}

static void draw_marks(const Diagram *diagram, Page *page, const ChartLine *line) {
    int64_t step = mark_step(line);
    if (!step || line->offset < 0 || !diagram->terms.has_distances)
        return;
    for (int64_t along = step - line->offset % step; along < line->length; along += step) {
        double down = line->height * (double)along / (double)line->length;
        if (down >= MARK_CLEARANCE && line->height - down >= MARK_CLEARANCE)
            draw_level(page, line->top + down, show_distance(diagram, line->offset + along).text,
                       "stroke='#e8ebee'");
    }
}

static void draw_station(const Diagram *diagram, Page *page, const ChartLine *line, bool at_top) {
    draw_level(page, line->top + (at_top ? 0 : line->height),
               station_label(diagram, line, at_top).text, "class='station' stroke='#8b939c'");
}

/* Draws the corridor whose lines are listed from `first` on, and returns where the next begins. */
static size_t draw_corridor(Diagram *diagram, Page *page, size_t first) {
    const Indices *order = &diagram->line_order;
    double top = page->y + CORRIDOR_PADDING, bottom = top;
    size_t end = first;
    do {
        ChartLine *line = &diagram->lines.at[order->at[end++]];
        line->top = bottom;
        bottom += line->height;
    } while (end < order->count && !diagram->lines.at[order->at[end]].begins_corridor);
    axis_draw_grid(&page->axis, &page->svg, top, bottom);
    for (size_t i = first; i < end; i++) {
        const ChartLine *line = &diagram->lines.at[order->at[i]];
        if (i == first)
            draw_station(diagram, page, line, true);
        draw_marks(diagram, page, line);
        draw_station(diagram, page, line, false);
    }
    page->y = bottom + CORRIDOR_PADDING;
    return end;
}

/* Draws the time axes, the stations, and round distances between them, from the page's height
 * on. Moves below, and sets the top of each line. */
static bool stations_draw(Diagram *diagram, Page *page) {
    double axis_due = page->y;
    for (size_t next = 0; next < diagram->line_order.count;) {
        if (page->y >= axis_due) {
            page_axis(page);
            axis_due = page->y + AXIS_REPEAT;
        }
        next = draw_corridor(diagram, page, next);
        if (!context_work(diagram->pool->context, 20000))
            return false;
    }
    page_axis(page);
    return true;
}

/* Pixels for each run of the busiest line and direction. */
enum { GOOD_PITCH = 32 };

static bool start_page(Page *page, const Diagram *diagram, const ChartOptions *options) {
    size_t most = 0;
    for (size_t i = 0; i < 2 * diagram->lines.count; i++) {
        const ChartLine *line = &diagram->lines.at[i / 2];
        size_t runs = line->is_shown ? line->runs[i % 2] : 0;
        most = runs > most ? runs : most;
    }
    double width = page_axis_width(options, (double)(GOOD_PITCH * most));
    page_start(page, diagram->pool, &diagram->window, width, stations_width(diagram));
    return page_check_pitch(page, most, "runs side by side");
}

static Label facts_of(const Diagram *diagram, Quantity distance) {
    size_t conflicts = diagram->conflicts.count + diagram->marks.count - diagram->closure_count;
    Label facts = label_print(
        "%s, %s, %s", label_count(diagram->palette.trains.count, "train").text,
        label_count(diagram->strokes.count, "run").text, label_count(conflicts, "conflict").text);
    if (diagram->unshown_count)
        facts = label_print("%s, and %zu in places not drawn", facts.text, diagram->unshown_count);
    if (distance.form == FORM_NONE)
        return facts;
    return label_print("%s; distance %s", facts.text,
                       label_of(decimal_to_value(distance.amount)).text);
}

static const Text *draw_diagram(Diagram *diagram, Quantity distance) {
    const ChartOptions *options = diagram->options;
    Dashes dashes;
    Page page;
    if (!dashes_deal(&dashes, diagram->pool, diagram->threads) ||
        !start_page(&page, diagram, options))
        return NULL;
    page_heading(&page, options->title ? options->title : "Time and distance",
                 facts_of(diagram, distance).text);
    if (!diagram->strokes.count) {
        page_note(&page, "No train runs in this window.");
        return page_finish(&page);
    }
    strokes_draw_legend(diagram, &dashes, &page);
    return stations_draw(diagram, &page) && strokes_draw(diagram, &dashes, &page)
               ? page_finish(&page)
               : NULL;
}

/* How much longer or shorter than a line its way may be. Lengths that were measured as the crow
 * flies are shorter without the stops, and an express takes far less time than a stopping train. */
#define OF_LENGTHS 1.25
#define OF_RUNNING_TIMES 2.5

/* These are for a layout, and for one corridor of a network: not all of it becomes a picture. */
enum { MAX_NETWORK_LINES = 5000, MAX_NETWORK_STROKES = 600000 };

static DiagramTerms terms_for(bool is_all_drawn, double tolerance) {
    return (DiagramTerms){is_all_drawn ? MAX_CHART_LINES : MAX_NETWORK_LINES,
                          is_all_drawn ? MAX_STROKES : MAX_NETWORK_STROKES, tolerance, false};
}

const Text *chart_threads(Pool *pool, const Threads *threads, const ChartOptions *options,
                          Quantity distance) {
    Diagram diagram;
    DiagramTerms terms = terms_for(!options->row_order, OF_LENGTHS);
    terms.has_distances = true;
    return diagram_build(&diagram, pool, threads, options, terms) &&
                   diagram_find_conflicts(&diagram)
               ? draw_diagram(&diagram, distance)
               : NULL;
}

static bool build_for_calls(Diagram *diagram, Pool *pool, const CallChart *chart, bool is_drawn) {
    return diagram_build(diagram, pool, &chart->threads, &chart->options,
                         terms_for(is_drawn && !chart->options.row_order,
                                   chart->is_to_scale ? OF_LENGTHS : OF_RUNNING_TIMES));
}

const Text *chart_timetable(Pool *pool, const CallChart *chart) {
    Diagram diagram;
    return build_for_calls(&diagram, pool, chart, true) &&
                   calls_add_marks(&diagram, chart->timetable)
               ? draw_diagram(&diagram, (Quantity){.form = FORM_NONE})
               : NULL;
}

bool chart_timetable_layout(Text *json, Pool *pool, const CallChart *chart) {
    Diagram diagram;
    return build_for_calls(&diagram, pool, chart, false) &&
           layout_of_timetable(json, &diagram, chart->timetable);
}
