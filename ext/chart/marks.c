#include "chart/marks.h"

#include "base/reals.h"

enum { STATION_HALF_HEIGHT = 4 };

#define CLOSURE_STYLE "fill='url(#closure-hatch)' stroke='#50575f' stroke-width='.8'"

void ring_draw(Page *page, LabelGrid *grid, Point centre, const char *tooltip) {
    svg_circle(&page->svg, centre, RING_RADIUS, "class='conflict' " RING_STYLE, tooltip);
    label_grid_take(grid, (Box){centre.x - RING_RADIUS, centre.y - RING_RADIUS,
                                centre.x + RING_RADIUS, centre.y + RING_RADIUS});
}

static double station_y(const Diagram *diagram, uint32_t station) {
    const ChartLine *line = diagram_line_at(diagram, station);
    return line->top + (station == line_top_station(line) ? 0 : line->height);
}

static Label tooltip_of(const Diagram *diagram, const DiagramMark *mark) {
    Label times = mark->is_closure ? window_show_times(&diagram->window, mark->start, mark->end)
                                   : window_show_time(&diagram->window, mark->start);
    return label_print("%s\n%s", mark->tooltip, times.text);
}

static void draw_closure(const Diagram *diagram, Page *page, const DiagramMark *mark) {
    Box box = {axis_x(&page->axis, mark->start), 0, axis_x(&page->axis, mark->end), 0};
    Label tooltip = tooltip_of(diagram, mark);
    const ChartLine *line = diagram_line_between(diagram, mark->station, mark->to_station);
    if (!line) {
        box.top = station_y(diagram, mark->station) - STATION_HALF_HEIGHT;
        box.bottom = box.top + 2 * STATION_HALF_HEIGHT;
        svg_box(&page->svg, box, "class='closure' " CLOSURE_STYLE, tooltip.text);
        return;
    }
    for (size_t i = line->first_step; i < line->end_step; i++) {
        const ChartLine *under = &diagram->lines.at[diagram->steps.at[i].line];
        box.top = under->top;
        box.bottom = under->top + under->height;
        if (under->is_shown)
            svg_box(&page->svg, box, "class='closure' " CLOSURE_STYLE, tooltip.text);
    }
}

static Point centre_of(const Diagram *diagram, const Page *page, const DiagramMark *mark) {
    double x = axis_x(&page->axis, mark->start + mark->after), position;
    const WayStep *step = diagram_step_of(diagram, mark, &position);
    return (Point){x, step ? way_y(&diagram->lines, step, position)
                           : station_y(diagram, mark->station)};
}

bool marks_draw_closures(const Diagram *diagram, Page *page) {
    for (size_t i = 0; i < diagram->marks.count; i++) {
        if (diagram->marks.at[i].is_closure)
            draw_closure(diagram, page, &diagram->marks.at[i]);
        if (!context_work(diagram->pool->context, 4000))
            return false;
    }
    return true;
}

bool marks_draw_conflicts(const Diagram *diagram, Page *page, LabelGrid *grid) {
    for (size_t i = 0; i < diagram->marks.count; i++) {
        const DiagramMark *mark = &diagram->marks.at[i];
        if (!mark->is_closure)
            ring_draw(page, grid, centre_of(diagram, page, mark), tooltip_of(diagram, mark).text);
        if (!context_work(diagram->pool->context, 4000))
            return false;
    }
    return true;
}

void marks_draw_legend(const Diagram *diagram, Page *page) {
    if (!diagram->closure_count)
        return;
    text_print(&page->svg,
               "<defs><pattern id='closure-hatch' width='6' height='6' patternUnits="
               "'userSpaceOnUse' patternTransform='rotate(45)'><path d='M3 0v6' stroke='#9aa1a9' "
               "stroke-width='2'/></pattern></defs>\n");
    svg_box(&page->svg, page_key(page, "closed"), CLOSURE_STYLE, NULL);
}
