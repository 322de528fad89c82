#include "chart/rows.h"

#include "base/reals.h"

enum { ROW_PADDING = 2, LABEL_PADDING = 3, MAX_TAG_WIDTH = 160, MAX_TOOLTIP_LINES = 12 };

/* A board with more rows than this has thinner lanes, and names a train beside its bars only once
 * in so many rows: its stairway leads the eye from there. */
enum { FEW_ROWS = 40, ROWS_BETWEEN_NAMES = 8 };

/* So that a hold of no length can be seen and pointed at. */
#define MIN_BAR_WIDTH 2.0

bool rows_start(RowPainter *painter, const Board *board, Page *page) {
    *painter = (RowPainter){
        board,
        page,
        .lane_height = board->rows.count <= FEW_ROWS ? 18 : 13,
        .grid.pool = board->pool,
        .tooltip.pool = board->pool,
        .named_in = pool_indices(board->pool, board->holds.roster->path_count),
    };
    text_print(&page->svg,
               "<defs><pattern id='conflict-hatch' width='5' height='5' patternUnits="
               "'userSpaceOnUse' patternTransform='rotate(45)'><path d='M2.5 0v5' stroke='#300' "
               "stroke-width='1.4'/></pattern></defs>\n");
    return painter->named_in != NULL;
}

Label row_name(const Board *board, const Row *row) {
    return board->has_path_rows ? label_of_path(board->holds.roster, row->id)
                                : label_of(ids_value(board->holds.resources, row->id));
}

double row_height(const RowPainter *painter, const Row *row) {
    return row->lanes * painter->lane_height + 2 * ROW_PADDING;
}

static bool is_focus(const Board *board, const Bar *bar) {
    return board->holds.roster->train_of[bar->path] == board->focus;
}

bool is_drawn_as_fixed(const Board *board, uint32_t train) {
    const Roster *roster = board->holds.roster;
    return !board->options->groups.of_train && train != board->focus &&
           roster->paths[roster->first_path[train]].fixed;
}

Label colour_style(Colour colour) {
    return label_print("fill='%s' stroke='%s' stroke-width='.6'", colour.pale, colour.dark);
}

Label bar_style(const Board *board, uint32_t train) {
    if (is_drawn_as_fixed(board, train))
        return (Label){FIXED_STYLE};
    return colour_style(train == board->focus ? (Colour){"#2f6fc9", "#10284b"}
                                              : palette_colour(&board->palette, train));
}

/* The hatching lets the pointer through to the holds, so the tooltip is on the frame. */
void conflict_draw(Text *svg, Box box, const char *tooltip) {
    svg_box(svg, box, "fill='url(#conflict-hatch)' pointer-events='none'", NULL);
    svg_box(svg, box,
            label_print("%sfill='none' stroke='" CONFLICT_COLOUR "' stroke-width='1.5'",
                        tooltip ? "class='conflict' " : "")
                .text,
            tooltip);
}

static Box box_of_times(const RowPainter *painter, int64_t start, int64_t end, double top,
                        double bottom) {
    double left = axis_x(&painter->page->axis, start), right = axis_x(&painter->page->axis, end);
    return (Box){left, top, greater(right, left + MIN_BAR_WIDTH), bottom};
}

static Box box_of_bar(const RowPainter *painter, const Bar *bar) {
    double top = painter->page->y + ROW_PADDING + bar->lane * painter->lane_height;
    return box_of_times(painter, bar->start, bar->end, top + 0.5, top + painter->lane_height - 0.5);
}

static void draw_bar(RowPainter *painter, const Bar *bar) {
    const Board *board = painter->board;
    const Roster *roster = board->holds.roster;
    Label tooltip = label_print("%s\n%s\n%s", label_of_path(roster, bar->path).text,
                                label_of(ids_value(board->holds.resources, bar->resource)).text,
                                window_show_times(board->window, bar->start, bar->end).text);
    Label style = bar_style(board, roster->train_of[bar->path]);
    svg_box(&painter->page->svg, box_of_bar(painter, bar),
            label_print("class='hold' %s", style.text).text, tooltip.text);
}

/* A hold of the baseline, as high as the row. One that the row still has is not drawn. */
static void draw_outline(RowPainter *painter, const Row *row, const Bar *outline) {
    const Board *board = painter->board;
    Value train = board->options->baseline.at[outline->path].train;
    uint32_t own = ids_find(&board->holds.roster->trains, train);
    for (size_t i = row->first_bar; i < row->end_bar; i++) {
        const Bar *bar = &board->bars.at[i];
        if (bar->start == outline->start && bar->end == outline->end &&
            board->holds.roster->train_of[bar->path] == own)
            return;
    }
    double top = painter->page->y + 0.5, bottom = top + row_height(painter, row) - 1;
    Label times = window_show_times(board->window, outline->start, outline->end);
    svg_box(&painter->page->svg, box_of_times(painter, outline->start, outline->end, top, bottom),
            "class='baseline' " OUTLINE_STYLE,
            label_print("%s, in the baseline\n%s", label_of(train).text, times.text).text);
}

static const char *describe_conflicts(RowPainter *painter, const Bar *conflicts, size_t count) {
    const Board *board = painter->board;
    Text *tooltip = &painter->tooltip;
    Label resource = label_of(ids_value(board->holds.resources, conflicts->resource));
    text_reset(tooltip);
    text_add_string(tooltip, label_count(count, "conflict").text);
    text_add_item(tooltip, " on ", resource.text);
    for (size_t i = 0; i < count && i < MAX_TOOLTIP_LINES; i++) {
        const Bar *conflict = &conflicts[i];
        Label line =
            label_print("%s and %s: %s", label_of_path(board->holds.roster, conflict->path).text,
                        label_of_path(board->holds.roster, conflict->other_path).text,
                        window_show_times(board->window, conflict->start, conflict->end).text);
        text_add_item(tooltip, "\n", line.text);
    }
    if (count > MAX_TOOLTIP_LINES)
        text_add_string(tooltip, label_print("\nand %zu more", count - MAX_TOOLTIP_LINES).text);
    return text_string(tooltip);
}

/* Around the lanes that are in use from start to end. */
static Box box_of_conflict(const RowPainter *painter, const Row *row, int64_t start, int64_t end) {
    const Bar *bars = painter->board->bars.at;
    int64_t first = row->lanes, last = 0;
    for (size_t i = row->first_bar; i < row->end_bar && bars[i].start <= end; i++) {
        if (bars[i].end >= start) {
            first = least(first, bars[i].lane);
            last = greatest(last, bars[i].lane);
        }
    }
    double top = painter->page->y + ROW_PADDING;
    return box_of_times(painter, start, end, top + (double)first * painter->lane_height + 0.5,
                        top + (double)(last + 1) * painter->lane_height - 0.5);
}

/* Conflicts that overlap have one mark: a frame for each would be a thicket. */
static bool draw_conflicts(RowPainter *painter, const Row *row) {
    const Bar *conflicts = painter->board->conflicts.at;
    for (size_t first = row->first_conflict, next; first < row->end_conflict; first = next) {
        int64_t end = conflicts[first].end;
        for (next = first + 1; next < row->end_conflict && conflicts[next].start <= end; next++)
            end = greatest(end, conflicts[next].end);
        Box box = box_of_conflict(painter, row, conflicts[first].start, end);
        conflict_draw(&painter->page->svg, box,
                      describe_conflicts(painter, conflicts + first, next - first));
        label_grid_take(&painter->grid, (Box){box.left, box.top, box.right + 1, box.bottom});
        if (!context_work(painter->board->pool->context, 5000 + row->end_bar - row->first_bar))
            return false;
    }
    return true;
}

static Label tag_of_bar(const RowPainter *painter, const Bar *bar) {
    return label_fit(label_of_path(painter->board->holds.roster, bar->path).text, MAX_TAG_WIDTH);
}

/* Writes the name of a bar's train from x on, if there is room. A tag to the left of its bar is
 * anchored at its end, so that it stays close in a narrow font. */
static bool try_tag(RowPainter *painter, const Bar *bar, const char *tag, double x,
                    const char *colour) {
    Box box = box_of_bar(painter, bar);
    bool is_before = x < box.left;
    box.left = x;
    box.right = x + label_width(tag);
    if (!label_grid_is_free(&painter->grid, box))
        return false;
    svg_text(&painter->page->svg, (Point){is_before ? box.right : x, (box.top + box.bottom) / 2},
             label_print("class='tag' %sfill='%s' pointer-events='none'",
                         is_before ? "text-anchor='end' " : "", colour)
                 .text,
             tag);
    box.right += LABEL_PADDING;
    label_grid_take(&painter->grid, box);
    painter->named_in[bar->path] = bar->row;
    return true;
}

static bool tag_inside(RowPainter *painter, const Bar *bar) {
    Box box = box_of_bar(painter, bar);
    Label tag = tag_of_bar(painter, bar);
    int slack = (int)(box.right - box.left - label_width(tag.text)) - 2 * LABEL_PADDING;
    for (int offset = 0; offset <= slack; offset += 4)
        if (try_tag(painter, bar, tag.text, box.left + LABEL_PADDING + offset,
                    is_focus(painter->board, bar) ? "#fff" : "#1b1f24"))
            return true;
    return false;
}

/* A name beside a bar keeps further from any other, so that it is clear whose it is. */
static void tag_beside(RowPainter *painter, const Bar *bar) {
    const Board *board = painter->board;
    uint32_t named = painter->named_in[bar->path];
    if (named != NONE &&
        bar->row < named + (board->rows.count <= FEW_ROWS ? 1 : ROWS_BETWEEN_NAMES))
        return;
    Box box = box_of_bar(painter, bar);
    Label tag = tag_of_bar(painter, bar);
    double width = label_width(tag.text), gap = LABEL_PADDING + 1, reach = width + 3 * gap;
    const char *colour =
        is_focus(board, bar)
            ? "#10284b"
            : palette_colour(&board->palette, board->holds.roster->train_of[bar->path]).dark;
    if (label_grid_is_free(&painter->grid,
                           (Box){box.right + gap, box.top, box.right + reach, box.bottom}))
        try_tag(painter, bar, tag.text, box.right + gap, colour);
    else if (label_grid_is_free(&painter->grid,
                                (Box){box.left - reach, box.top, box.left - gap, box.bottom}))
        try_tag(painter, bar, tag.text, box.left - gap - width, colour);
}

static bool draw_tags(RowPainter *painter, const Row *row) {
    const Board *board = painter->board;
    for (size_t i = row->first_bar; i < row->end_bar; i++) {
        tag_inside(painter, &board->bars.at[i]);
        if (!context_work(board->pool->context, 1000))
            return false;
    }
    for (size_t i = row->first_bar; i < row->end_bar; i++)
        label_grid_take(&painter->grid, box_of_bar(painter, &board->bars.at[i]));
    for (size_t i = row->first_bar; i < row->end_bar; i++) {
        tag_beside(painter, &board->bars.at[i]);
        if (!context_work(board->pool->context, 1000))
            return false;
    }
    return true;
}

bool row_draw(RowPainter *painter, uint32_t index) {
    const Board *board = painter->board;
    const Row *row = &board->rows.at[index];
    Page *page = painter->page;
    Box area = {page->axis.left, page->y, page->axis.left + page->axis.width,
                page->y + row_height(painter, row)};
    if (index % 2 == 0)
        svg_box(&page->svg, area, "fill='#1b3a5c' fill-opacity='.045' pointer-events='none'", NULL);
    page_name(page, (area.top + area.bottom) / 2, row_name(board, row).text,
              row->end_conflict > row->first_conflict);
    for (size_t i = row->first_bar; i < row->end_bar; i++) {
        draw_bar(painter, &board->bars.at[i]);
        if (!context_work(board->pool->context, 3000))
            return false;
    }
    for (size_t i = row->first_outline; i < row->end_outline; i++) {
        draw_outline(painter, row, &board->outlines.at[i]);
        if (!context_work(board->pool->context, 3000 + row->end_bar - row->first_bar))
            return false;
    }
    area.top += ROW_PADDING;
    if (!label_grid_clear(&painter->grid, area, painter->lane_height) ||
        !draw_conflicts(painter, row) || (!board->has_path_rows && !draw_tags(painter, row)))
        return false;
    page->y = area.bottom;
    return context_ok(board->pool->context);
}
