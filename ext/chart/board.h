/* The holds and conflicts of a window, in named rows: what a chart of holds shows.
 *
 *     board_start(), board_add_resource() for each resource;
 *     board_add_row() for each row, then board_arrange() */
#ifndef RAIL_CHART_BOARD_H
#define RAIL_CHART_BOARD_H

#include "chart/page.h"
#include "conflict/occupancy/pairs.h"

enum { MAX_BOARD_ROWS = 1000, MAX_BARS = 50000, MAX_CONFLICTS = 500000, MAX_LANES = 3000 };

/* One run of a hold, or of the overlap of a conflicting pair. It may reach out of the window. */
typedef struct {
    int64_t start, end;
    uint32_t resource, path;
    uint32_t row, lane;  /* bars of a row that overlap are in different lanes */
    uint32_t other_path; /* of a conflict */
} Bar;

/* One run of a clique. */
typedef struct {
    int64_t start, end;
    int64_t number;
    const char *tooltip;
} Band;

typedef struct {
    uint32_t id; /* a resource or a path */
    uint32_t lanes;
    size_t first_bar, end_bar, first_conflict, end_conflict, first_outline, end_outline;
} Row;

typedef struct {
    Pool *pool;
    const ChartWindow *window;
    const ChartOptions *options;
    Holds holds; /* has only those in the window */
    Pairs pairs;
    Indices resources; /* that have a hold in the window */
    ARRAY(Bar) bars, conflicts;
    size_t conflict_count;
    ARRAY(Bar) outlines; /* of the baseline, by row and start; `path` is the number of the item */
    ARRAY(Band) bands;
    ARRAY(Row) rows;
    bool has_path_rows;
    uint32_t *row_of; /* by resource or path; NONE if it has none */
    uint32_t focus;   /* the train that stands out, or NONE */
    Palette palette;
} Board;

bool board_start(Board *board, Pool *pool, const Holds *holds, const ChartWindow *window,
                 const ChartOptions *options, bool has_path_rows);
bool board_add_resource(Board *board, const Holds *holds, uint32_t resource);

/* Does nothing if the resource or path has a row already. Each bar needs one. */
bool board_add_row(Board *board, uint32_t id);

/* Sorts bars and conflicts by row and start, and gives out lanes and colours. */
bool board_arrange(Board *board);

/* Fails, with the hint that suits a chart of holds. */
bool board_refuse(const Board *board, size_t limit, const char *things);

#endif
