#include "chart/holds.h"

#include <inttypes.h>

#include "base/reals.h"
#include "chart/layout.h"
#include "chart/names.h"
#include "chart/order.h"
#include "chart/rows.h"
#include "conflict/occupancy/cliques.h"

/* The time axis is made wide enough, if it can be, for a typical hold to have TYPICAL_WIDTH. */
enum { TYPICAL_WIDTH = 14, GOOD_PITCH = 20 };

enum { BAND_STRIP_HEIGHT = 16 };

#define BAND_STYLE "fill='#f6c9c4' fill-opacity='.6' stroke='#e09a93' stroke-width='.6'"

/* The bars in the first lane of the row that has most: no other lane has many more. */
static size_t most_in_a_lane(const Board *board) {
    size_t most = 0;
    for (size_t r = 0; r < board->rows.count; r++) {
        const Row *row = &board->rows.at[r];
        size_t count = 0;
        for (size_t i = row->first_bar; i < row->end_bar; i++)
            count += board->bars.at[i].lane == 0;
        most = count > most ? count : most;
    }
    return most;
}

/* The median length of the bars that have one; 0 if none has, or on failure. */
static double typical_length(const Board *board) {
    int64_t *lengths = pool_alloc(board->pool, board->bars.count, sizeof *lengths);
    size_t count = 0;
    for (size_t i = 0; lengths && i < board->bars.count; i++) {
        uint64_t length = distance(board->bars.at[i].start, board->bars.at[i].end);
        if (length)
            lengths[count++] = length > INT64_MAX ? INT64_MAX : (int64_t)length;
    }
    size_t middle = count / 2;
    return count && sort_by_key(board->pool->context, lengths, count, sizeof *lengths)
               ? (double)lengths[middle]
               : 0;
}

static bool start_page(Page *page, const Board *board, const ChartOptions *options) {
    size_t most = most_in_a_lane(board);
    double typical = typical_length(board), name_width = 0;
    double width = page_axis_width(
        options, greater((double)(GOOD_PITCH * most),
                         typical > 0 ? TYPICAL_WIDTH * window_length(board->window) / typical : 0));
    for (size_t i = 0; i < board->rows.count; i++)
        name_width = greater(name_width, label_width(row_name(board, &board->rows.at[i]).text));
    page_start(page, board->pool, board->window, width, name_width);
    return page_check_pitch(page, most, "holds side by side");
}

static Label facts_of(const Board *board, Quantity margin) {
    Label facts = label_print("%s, %s, %s", label_count(board->palette.trains.count, "train").text,
                              label_count(board->bars.count, "hold").text,
                              label_count(board->conflict_count, "conflict").text);
    Shown buffer;
    if (margin.amount.digits)
        facts = label_print("%s; margin %s included", facts.text,
                            label_of(quantity_to_value(margin, &buffer)).text);
    return board->holds.closed ? label_print("%s; holds that touch conflict", facts.text) : facts;
}

/* The train that stands out comes first, and those that are fixed share a key. */
static void add_train_keys(const Board *board, Page *page) {
    const Palette *palette = &board->palette;
    bool lists_all = palette_key_count(palette) == palette->keys.count, has_fixed = false;
    if (board->focus != NONE)
        svg_box(&page->svg,
                page_key(page, label_of(ids_value(&palette->roster->trains, board->focus)).text),
                bar_style(board, board->focus).text, NULL);
    for (size_t i = 0, listed = 0; i < palette->keys.count; i++) {
        uint32_t train = palette->keys.at[i];
        has_fixed |= is_drawn_as_fixed(board, train);
        if ((train == board->focus && !palette->groups.of_train) ||
            is_drawn_as_fixed(board, train) || (listed++ && !lists_all))
            continue;
        svg_box(&page->svg, page_key(page, palette_meaning(palette, train, "hold").text),
                colour_style(palette_colour(palette, train)).text, NULL);
    }
    if (has_fixed)
        svg_box(&page->svg, page_key(page, "fixed: works, or a train that cannot move"),
                FIXED_STYLE, NULL);
}

static void draw_legend(const Board *board, Page *page) {
    add_train_keys(board, page);
    if (board->outlines.count)
        svg_box(&page->svg, page_key(page, "baseline"), OUTLINE_STYLE, NULL);
    conflict_draw(&page->svg, page_key(page, "conflict"), NULL);
    if (board->bands.count)
        svg_box(&page->svg, page_key(page, "clique, with its number"), BAND_STYLE, NULL);
    page_end_legend(page);
}

/* The bands are in the order of time. A number that has no room is left to the tooltip. */
static bool draw_bands(const Board *board, Page *page, double bottom) {
    double free_from = 0;
    for (size_t i = 0; i < board->bands.count; i++) {
        const Band *band = &board->bands.at[i];
        double left = axis_x(&page->axis, band->start);
        double right = greater(axis_x(&page->axis, band->end), left + 2);
        Label number = label_of(value_integer(band->number));
        double middle = (left + right) / 2, half = label_width(number.text) / 2 + 2;
        svg_box(&page->svg, (Box){left, page->y - BAND_STRIP_HEIGHT, right, bottom + 2},
                "class='clique' " BAND_STYLE, band->tooltip);
        if (middle - half >= free_from) {
            svg_text(&page->svg, (Point){middle, page->y - BAND_STRIP_HEIGHT / 2.0},
                     "class='number' text-anchor='middle' fill='" CONFLICT_COLOUR "'", number.text);
            free_from = middle + half;
        }
        if (!context_work(board->pool->context, 2000))
            return false;
    }
    return true;
}

/* Draws an axis and the rows from `*next` on that go below it. */
static bool draw_section(RowPainter *painter, uint32_t *next) {
    const Board *board = painter->board;
    Page *page = painter->page;
    uint32_t end = *next;
    double height = 0;
    while (end < board->rows.count && (height < AXIS_REPEAT || board->rows.count - end < 5))
        height += row_height(painter, &board->rows.at[end++]);
    page_axis(page);
    page->y += board->bands.count ? BAND_STRIP_HEIGHT : 0;
    axis_draw_grid(&page->axis, &page->svg, page->y, page->y + height);
    if (board->bands.count && !draw_bands(board, page, page->y + height))
        return false;
    for (; *next < end; ++*next)
        if (!row_draw(painter, *next))
            return false;
    return true;
}

/* Lays an arranged board out on a page, or is NULL. `margin` is mentioned if it is above 0. */
static const Text *sheet_draw(const Board *board, const ChartOptions *options, const char *title,
                              Quantity margin) {
    Page page;
    RowPainter painter;
    if (!start_page(&page, board, options) || !rows_start(&painter, board, &page))
        return NULL;
    page_heading(&page, options->title ? options->title : title, facts_of(board, margin).text);
    if (!board->bars.count) {
        page_note(&page, "Nothing is held in this window.");
        return page_finish(&page);
    }
    draw_legend(board, &page);
    for (uint32_t next = 0; next < board->rows.count;)
        if (!draw_section(&painter, &next))
            return NULL;
    page_axis(&page);
    return page_finish(&page);
}

enum { MAX_BANDS = 5000, MAX_NAMED_MEMBERS = 12 };

static const char *describe_band(const Board *board, Cliques *cliques, Band band) {
    const Timeline *timeline = &cliques->timeline;
    const Indices *members = cliques_members(cliques);
    Text tooltip = {.pool = board->pool};
    Label times = window_show_times(board->window, band.start, band.end);
    text_add_string(&tooltip, label_print("clique %" PRId64 ": %s", band.number, times.text).text);
    for (size_t i = 0; members && i < members->count && i < MAX_NAMED_MEMBERS; i++) {
        uint32_t path = span_hold(timeline, &timeline->spans.at[members->at[i]])->path;
        text_add_item(&tooltip, "\n", label_of_path(board->holds.roster, path).text);
    }
    if (members && members->count > MAX_NAMED_MEMBERS)
        text_add_string(&tooltip,
                        label_print("\nand %zu more", members->count - MAX_NAMED_MEMBERS).text);
    return text_string(&tooltip);
}

static bool add_band_runs(Board *board, Cliques *cliques) {
    Clique clique = cliques_current(cliques);
    Hold common = {.start = clique.start, .end = clique.end};
    Runs runs = window_runs(board->window, common.start, hold_last(&board->holds, &common));
    if (runs.count > (int64_t)(MAX_BANDS - board->bands.count))
        return board_refuse(board, MAX_BANDS, "cliques");
    for (int64_t i = 0; i < runs.count; i++) {
        int64_t shift = runs.shift + i * board->window->period;
        Band band = {common.start + shift, common.end + shift, cliques->number, NULL};
        band.tooltip = describe_band(board, cliques, band);
        if (!context_work(board->pool->context, 3000) || !context_ok(board->pool->context) ||
            !array_push(board->pool, &board->bands, band))
            return false;
    }
    return true;
}

/* The cliques of a resource as bands across a board, numbered as conflict_cliques numbers them.
 * Takes all the holds, since the cliques before the window count too. */
static bool bands_add(Board *board, const Holds *holds, uint32_t resource) {
    Context *context = board->pool->context;
    Cliques cliques = {0};
    bool ok = cliques_start(&cliques, board->pool, holds, resource, false);
    while (ok && cliques_next(&cliques))
        ok = add_band_runs(board, &cliques);
    cliques_release(&cliques);
    return context_ok(context) &&
           sort_by_key(context, board->bands.at, board->bands.count, sizeof(Band));
}

/* The window, where the usual one has all that the resources first..end-1 hold. */
static bool choose_window(ChartWindow *window, const HoldChart *chart, uint32_t first,
                          uint32_t end) {
    const Holds *holds = chart->holds;
    int64_t from = INT64_MAX, to = INT64_MIN;
    for (uint32_t resource = first; resource < end; resource++) {
        HoldList list = holds->on[resource];
        for (uint32_t i = 0; i < list.count; i++) {
            from = least(from, list.at[i].start);
            to = greatest(to, list.at[i].end);
        }
        if (!context_work(chart->pool->context, 2 * (uint64_t)list.count))
            return false;
    }
    if (end - first > 1)
        baseline_cover(&chart->options.baseline, &from, &to);
    return window_choose(window,
                         window_of_all(&holds->scale, holds->period, holds->origin, from, to),
                         &chart->options, chart->pool->context);
}

static bool add_rows_as_passed(Board *board, const ChartRoutes *routes) {
    Indices order = {0};
    if (!order_resources(&order, board->pool, routes, board->holds.resources))
        return false;
    for (size_t i = 0; i < order.count; i++)
        if (!board_add_row(board, order.at[i]))
            return false;
    return true;
}

static bool add_listed_rows(Board *board, const HoldChart *chart) {
    Indices listed = {0};
    if (!names_listed(&listed, chart->pool, chart->holds->resources, chart->options.row_order,
                      "resource"))
        return false;
    for (size_t i = 0; i < listed.count; i++)
        if (board->row_of[listed.at[i]] == NONE &&
            !(board_add_resource(board, chart->holds, listed.at[i]) &&
              board_add_row(board, listed.at[i])))
            return false;
    return true;
}

static bool add_all_rows(Board *board, const HoldChart *chart) {
    ChartRoutes routes = {0};
    for (uint32_t resource = 0; resource < ids_count(chart->holds->resources); resource++)
        if (!board_add_resource(board, chart->holds, resource))
            return false;
    return order_visits(&routes, chart->pool, &board->holds, NONE) &&
           add_rows_as_passed(board, &routes);
}

static const Text *draw(Board *board, const HoldChart *chart, const char *title) {
    return board_arrange(board) ? sheet_draw(board, &chart->options, title, chart->margin) : NULL;
}

const Text *chart_occupation(const HoldChart *chart) {
    uint32_t resources = ids_count(chart->holds->resources);
    ChartWindow window;
    Board board;
    if (!choose_window(&window, chart, 0, resources) ||
        !board_start(&board, chart->pool, chart->holds, &window, &chart->options, false) ||
        !(chart->options.row_order ? add_listed_rows : add_all_rows)(&board, chart))
        return NULL;
    return draw(&board, chart, "Occupation");
}

const Text *chart_schema(const HoldChart *chart, uint32_t resource) {
    ChartWindow window;
    Board board;
    if (chart->options.row_order) {
        context_fail(chart->pool->context, FAULT_BAD_ARGUMENT,
                     "{row_order} lists resources, and {only_resource} draws one" HINT
                     "Leave out one of the two");
        return NULL;
    }
    if (!choose_window(&window, chart, resource, resource + 1) ||
        !board_start(&board, chart->pool, chart->holds, &window, &chart->options, true) ||
        !board_add_resource(&board, chart->holds, resource) ||
        !sort_by_key(chart->pool->context, board.bars.at, board.bars.count, sizeof(Bar)))
        return NULL;
    for (size_t i = 0; i < board.bars.count; i++)
        if (!board_add_row(&board, board.bars.at[i].path))
            return NULL;
    if (!bands_add(&board, chart->holds, resource))
        return NULL;
    Label name = label_of(ids_value(chart->holds->resources, resource));
    return draw(&board, chart, label_print("Occupation of %s", name.text).text);
}

/* A train's run, and a fifth as long before and after it, where its neighbours are. Text times are
 * widened to whole minutes. */
static ChartWindow window_around(const Holds *holds, const ChartRoutes *routes) {
    int64_t from = INT64_MAX, to = INT64_MIN, grain = 1;
    for (const Itinerary *route = routes->at; route < routes->at + routes->count; route++) {
        from = least(from, route->at[0].start);
        for (uint32_t i = 0; i < route->count; i++)
            to = greatest(to, route->at[i].end);
    }
    int64_t room = (int64_t)(distance(from, to) / 5) + 1, minute;
    if (holds->scale.form != FORM_NUMBER &&
        checked_multiply(POWERS_OF_TEN[holds->scale.decimals], 60, &minute) && room >= minute)
        grain = minute;
    if (checked_add(from, -room, &from))
        checked_add(from, -floor_modulo(from, grain), &from);
    if (checked_add(to, room, &to))
        checked_add(to, (grain - floor_modulo(to, grain)) % grain, &to);
    return (ChartWindow){&holds->scale, from, to, to, holds->period};
}

/* The count comes before the order, whose cost grows with it. */
static bool add_route(Board *board, const Holds *holds, const ChartRoutes *routes) {
    bool *is_added = pool_zeroed(board->pool, ids_count(holds->resources), sizeof *is_added);
    for (size_t path = 0, count = 0; is_added && path < routes->count; path++) {
        for (uint32_t i = 0; i < routes->at[path].count; i++) {
            uint32_t resource = routes->at[path].at[i].resource;
            if (is_added[resource])
                continue;
            is_added[resource] = true;
            if (count++ == MAX_BOARD_ROWS)
                return board_refuse(board, MAX_BOARD_ROWS, "resources");
            if (!board_add_resource(board, holds, resource))
                return false;
        }
    }
    return is_added && add_rows_as_passed(board, routes);
}

/* On a line, the part of the route that the train passes in the window; all of it if none. */
static void keep_visits_in(const ChartWindow *window, ChartRoutes *routes) {
    size_t kept = 0;
    for (size_t path = 0; !window->period && path < routes->count; path++) {
        Itinerary all = routes->at[path], shown = {all.at, 0};
        for (uint32_t i = 0; i < all.count; i++)
            if (window_runs(window, all.at[i].start, all.at[i].end).count)
                shown.at[shown.count++] = all.at[i];
        if (shown.count)
            routes->at[kept++] = shown;
    }
    routes->count = kept ? kept : routes->count;
}

const Text *chart_stairway(const HoldChart *chart, uint32_t train, Text *layout) {
    const Holds *holds = chart->holds;
    ChartRoutes routes = {0};
    ChartWindow window;
    Board board;
    if (!order_visits(&routes, chart->pool, holds, train) ||
        !window_choose(&window, window_around(holds, &routes), &chart->options,
                       chart->pool->context) ||
        !board_start(&board, chart->pool, holds, &window, &chart->options, false))
        return NULL;
    board.focus = train;
    keep_visits_in(&window, &routes);
    if (!(chart->options.row_order ? add_listed_rows(&board, chart)
                                   : add_route(&board, holds, &routes)) ||
        !layout_of_board(layout, &board))
        return NULL;
    Label name = label_of(ids_value(&holds->roster->trains, train));
    return draw(&board, chart, label_print("Blocking times along %s", name.text).text);
}
