#include "chart/board.h"

bool board_refuse(const Board *board, size_t limit, const char *things) {
    return window_refuse(board->window, board->pool->context, limit, things,
                         board->has_path_rows ? "give a view with fewer trains as the source"
                                              : "give a view with fewer resources or trains as "
                                                "the source");
}

bool board_start(Board *board, Pool *pool, const Holds *holds, const ChartWindow *window,
                 const ChartOptions *options, bool has_path_rows) {
    uint32_t resources = ids_count(holds->resources);
    *board = (Board){pool, window, options, *holds, .has_path_rows = has_path_rows, .focus = NONE};
    board->holds.on = pool_zeroed(pool, resources, sizeof *board->holds.on);
    board->row_of = pool_indices(pool, has_path_rows ? holds->roster->path_count : resources);
    return board->holds.on && board->row_of &&
           palette_start(&board->palette, pool, holds->roster, options->groups);
}

static Hold in_first_period(Hold hold, int64_t period) {
    int64_t back = period ? hold.start - floor_modulo(hold.start, period) : 0;
    return (Hold){hold.start - back, hold.end - back, hold.path, hold.share_group};
}

static bool add_bars(Board *board, uint32_t resource, Hold hold, Runs runs) {
    if (runs.count > (int64_t)(MAX_BARS - board->bars.count))
        return board_refuse(board, MAX_BARS, "holds");
    for (int64_t i = 0; i < runs.count; i++) {
        int64_t shift = runs.shift + i * board->window->period;
        if (!array_push(board->pool, &board->bars,
                        (Bar){hold.start + shift, hold.end + shift, resource, .path = hold.path}))
            return false;
    }
    return true;
}

bool board_add_resource(Board *board, const Holds *holds, uint32_t resource) {
    HoldList all = holds->on[resource];
    ARRAY(Hold) shown = {0};
    for (uint32_t i = 0; i < all.count; i++) {
        Hold hold = in_first_period(all.at[i], holds->period);
        Runs runs = window_runs(board->window, hold.start, hold_last(holds, &hold));
        if (!context_work(board->pool->context, 10) ||
            (runs.count && !(add_bars(board, resource, hold, runs) &&
                             array_push(board->pool, &shown, all.at[i]))))
            return false;
    }
    board->holds.on[resource] = (HoldList){shown.at, (uint32_t)shown.count};
    if (shown.count && board->resources.count == MAX_BOARD_ROWS)
        return board_refuse(board, MAX_BOARD_ROWS, "resources");
    return !shown.count || array_push(board->pool, &board->resources, resource);
}

bool board_add_row(Board *board, uint32_t id) {
    if (board->row_of[id] != NONE)
        return true;
    if (board->rows.count == MAX_BOARD_ROWS)
        return board_refuse(board, MAX_BOARD_ROWS, board->has_path_rows ? "paths" : "resources");
    board->row_of[id] = (uint32_t)board->rows.count;
    return array_push(board->pool, &board->rows, (Row){.id = id, .lanes = 1});
}

static int compare_bars(const void *left, const void *right, const void *data) {
    const Bar *a = left, *b = right;
    (void)data;
    return a->row != b->row ? order_of(a->row, b->row) : order_of(a->start, b->start);
}

static bool sort_bars(Board *board) {
    for (size_t i = 0; i < board->bars.count; i++) {
        Bar *bar = &board->bars.at[i];
        bar->row = board->row_of[board->has_path_rows ? bar->path : bar->resource];
        if (!palette_note(&board->palette, bar->path, bar->start))
            return false;
    }
    return palette_deal(&board->palette) &&
           sort_by(board->pool->context, board->bars.at, board->bars.count, sizeof(Bar),
                   compare_bars, NULL);
}

/* Each bar takes the first lane that is free. `lasts` has the last tick taken in each. */
static bool fill_lanes(Board *board, Row *row, int64_t *lasts, uint32_t lanes_left) {
    uint32_t used = 0;
    for (size_t i = row->first_bar; i < row->end_bar; i++) {
        Bar *bar = &board->bars.at[i];
        while (bar->lane < used && lasts[bar->lane] >= bar->start)
            bar->lane++;
        if (bar->lane == lanes_left)
            return board_refuse(board, MAX_LANES, "lines of holds, one below the other");
        used += bar->lane == used;
        lasts[bar->lane] = hold_last(&board->holds, &(Hold){.start = bar->start, .end = bar->end});
        if (!context_work(board->pool->context, 10 + bar->lane))
            return false;
    }
    row->lanes = used ? used : 1;
    return true;
}

static bool give_lanes(Board *board) {
    int64_t *lasts = pool_alloc(board->pool, MAX_LANES, sizeof *lasts);
    size_t next = 0;
    for (uint32_t i = 0, lanes = 0; lasts && i < board->rows.count; i++) {
        Row *row = &board->rows.at[i];
        for (row->first_bar = next; next < board->bars.count && board->bars.at[next].row == i;)
            next++;
        row->end_bar = next;
        if (!fill_lanes(board, row, lasts, lanes < MAX_LANES ? MAX_LANES - lanes : 0))
            return false;
        lanes += row->lanes;
    }
    return lasts != NULL;
}

/* Where rows are paths, a conflict shows in the rows of both. */
static bool add_conflict(Board *board, Bar conflict) {
    if (board->conflict_count++ == MAX_CONFLICTS)
        return board_refuse(board, MAX_CONFLICTS, "conflicts");
    conflict.row = board->row_of[board->has_path_rows ? conflict.path : conflict.resource];
    if (!array_push(board->pool, &board->conflicts, conflict))
        return false;
    if (!board->has_path_rows || conflict.path == conflict.other_path)
        return true;
    conflict.row = board->row_of[conflict.other_path];
    return array_push(board->pool, &board->conflicts, conflict);
}

static bool add_conflicts(Board *board, uint32_t resource) {
    Pairs *pairs = &board->pairs;
    const Timeline *timeline = &pairs->timeline;
    if (!pairs_start(pairs, board->pool, &board->holds, resource))
        return false;
    while (pairs_next(pairs)) {
        const Span *a = pairs->pair.a, *b = pairs->pair.b;
        Hold both = {.start = b->start, .end = least(pairs->pair.a_end, span_end(timeline, b))};
        Runs runs = window_runs(board->window, both.start, hold_last(&board->holds, &both));
        for (int64_t i = 0; i < runs.count; i++) {
            int64_t shift = runs.shift + i * board->window->period;
            if (!add_conflict(board, (Bar){both.start + shift, both.end + shift, resource,
                                           span_hold(timeline, a)->path,
                                           .other_path = span_hold(timeline, b)->path}))
                return false;
        }
    }
    return context_ok(board->pool->context);
}

static bool find_conflicts(Board *board) {
    for (size_t i = 0; i < board->resources.count; i++)
        if (!add_conflicts(board, board->resources.at[i]))
            return false;
    if (!sort_by(board->pool->context, board->conflicts.at, board->conflicts.count, sizeof(Bar),
                 compare_bars, NULL))
        return false;
    for (size_t i = 0, next = 0; i < board->rows.count; i++) {
        board->rows.at[i].first_conflict = next;
        while (next < board->conflicts.count && board->conflicts.at[next].row == i)
            next++;
        board->rows.at[i].end_conflict = next;
    }
    return true;
}

/* Where rows are paths, a hold of the baseline goes to the first row of its train. */
static uint32_t row_of_item(const Board *board, const BaselineItem *item) {
    if (!board->has_path_rows)
        return board->row_of[item->place];
    const Roster *roster = board->holds.roster;
    uint32_t train = ids_find(&roster->trains, item->train), row = NONE;
    if (train == NONE || !board->holds.on[item->place].count)
        return NONE;
    for (uint32_t path = roster->first_path[train]; path < roster->first_path[train + 1]; path++)
        row = board->row_of[path] < row ? board->row_of[path] : row;
    return row;
}

static bool add_outlines(Board *board, uint32_t number) {
    const BaselineItem *item = &board->options->baseline.at[number];
    Runs runs = window_runs(board->window, item->start, item->end);
    uint32_t row = runs.count ? row_of_item(board, item) : NONE;
    if (row != NONE && runs.count > (int64_t)(MAX_BARS - board->outlines.count))
        return board_refuse(board, MAX_BARS, "holds of the baseline");
    for (int64_t i = 0; row != NONE && i < runs.count; i++) {
        int64_t shift = runs.shift + i * board->window->period;
        if (!array_push(
                board->pool, &board->outlines,
                (Bar){item->start + shift, item->end + shift, item->place, number, .row = row}))
            return false;
    }
    return context_work(board->pool->context, 100);
}

static bool find_outlines(Board *board) {
    for (uint32_t i = 0; i < board->options->baseline.count; i++)
        if (!add_outlines(board, i))
            return false;
    if (!sort_by(board->pool->context, board->outlines.at, board->outlines.count, sizeof(Bar),
                 compare_bars, NULL))
        return false;
    for (size_t i = board->outlines.count; i--;) {
        Row *row = &board->rows.at[board->outlines.at[i].row];
        row->first_outline = i;
        row->end_outline = row->end_outline ? row->end_outline : i + 1;
    }
    return true;
}

/* Lanes come first: their limit refuses a heap of holds before its pairs are listed. */
bool board_arrange(Board *board) {
    return sort_bars(board) && give_lanes(board) && find_conflicts(board) && find_outlines(board);
}
