#include "chart/threads.h"

#include "base/reals.h"
#include "chart/strokes.h"

enum { MIN_MARK_SPACING = 45, MARK_CLEARANCE = 16 };

static Label show_distance(const Diagram *diagram, int64_t ticks) {
    return label_of(timescale_duration(&diagram->threads->ruler, (uint64_t)ticks));
}

/* With its distance from the top of the corridor. */
static Label station_label(const Diagram *diagram, const ChartLine *line, bool at_top) {
    uint32_t station = at_top ? line_top_station(line) : line_bottom_station(line);
    Label name = label_of(ids_value(diagram->threads->stations, station));
    if (line->offset < 0)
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
    if (!step || line->offset < 0)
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
        size_t runs = diagram->lines.at[i / 2].runs[i % 2];
        most = runs > most ? runs : most;
    }
    double width = page_axis_width(options, (double)(GOOD_PITCH * most));
    page_start(page, diagram->pool, &diagram->window, width, stations_width(diagram));
    return page_check_pitch(page, most, "runs side by side");
}

static Label facts_of(const Diagram *diagram, Quantity distance) {
    Label facts =
        label_print("%s, %s, %s", label_count(diagram->palette.trains.count, "train").text,
                    label_count(diagram->strokes.count, "run").text,
                    label_count(diagram->conflicts.count, "conflict").text);
    if (distance.form == FORM_NONE)
        return facts;
    return label_print("%s; distance %s", facts.text,
                       label_of(decimal_to_value(distance.amount)).text);
}

const Text *chart_threads(const Threads *threads, const Table *table, const ChartOptions *options,
                          Quantity distance) {
    Diagram diagram;
    Dashes dashes;
    Page page;
    if (!diagram_build(&diagram, threads, table, options) ||
        !dashes_deal(&dashes, table->pool, threads) || !start_page(&page, &diagram, options))
        return NULL;
    page_heading(&page, "Time and distance", facts_of(&diagram, distance).text);
    if (!diagram.strokes.count) {
        page_note(&page, "No train runs in this window.");
        return page_finish(&page);
    }
    strokes_draw_legend(&diagram, &dashes, &page);
    return stations_draw(&diagram, &page) && strokes_draw(&diagram, &dashes, &page)
               ? page_finish(&page)
               : NULL;
}
