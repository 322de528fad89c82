#include "chart/holds.h"

#include <inttypes.h>

#include "base/integers.h"
#include "chart/board.h"
#include "chart/order.h"
#include "chart/sheet.h"
#include "conflict/occupancy/cliques.h"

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
    return window_choose(window,
                         window_of_all(&holds->scale, holds->period, holds->origin, from, to),
                         &chart->options, chart->pool->context);
}

static bool add_rows_as_passed(Board *board, const ChartRoutes *routes) {
    Indices order = {0};
    if (!order_resources(&order, board->pool, routes, ids_count(board->holds.resources)))
        return false;
    for (size_t i = 0; i < order.count; i++)
        if (!board_add_row(board, order.at[i]))
            return false;
    return true;
}

static const Text *draw(Board *board, const HoldChart *chart, const char *title) {
    return board_arrange(board) ? sheet_draw(board, &chart->options, title, chart->margin) : NULL;
}

const Text *chart_occupation(const HoldChart *chart) {
    uint32_t resources = ids_count(chart->holds->resources);
    ChartWindow window;
    Board board;
    ChartRoutes routes = {0};
    if (!choose_window(&window, chart, 0, resources) ||
        !board_start(&board, chart->pool, chart->holds, &window, false))
        return NULL;
    for (uint32_t resource = 0; resource < resources; resource++)
        if (!board_add_resource(&board, chart->holds, resource))
            return NULL;
    if (!order_visits(&routes, chart->pool, &board.holds, NONE) ||
        !add_rows_as_passed(&board, &routes))
        return NULL;
    return draw(&board, chart, "Occupation");
}

const Text *chart_schema(const HoldChart *chart, uint32_t resource) {
    ChartWindow window;
    Board board;
    if (!choose_window(&window, chart, resource, resource + 1) ||
        !board_start(&board, chart->pool, chart->holds, &window, true) ||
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

const Text *chart_stairway(const HoldChart *chart, uint32_t train) {
    const Holds *holds = chart->holds;
    ChartRoutes routes = {0};
    ChartWindow window;
    Board board;
    if (!order_visits(&routes, chart->pool, holds, train) ||
        !window_choose(&window, window_around(holds, &routes), &chart->options,
                       chart->pool->context) ||
        !board_start(&board, chart->pool, holds, &window, false))
        return NULL;
    board.focus = train;
    keep_visits_in(&window, &routes);
    if (!add_route(&board, holds, &routes))
        return NULL;
    Label name = label_of(ids_value(&holds->roster->trains, train));
    return draw(&board, chart, label_print("Blocking times along %s", name.text).text);
}
