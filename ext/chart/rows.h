/* Draws one row of a board: its name, its bars, its conflicts and the names of its trains. */
#ifndef RAIL_CHART_ROWS_H
#define RAIL_CHART_ROWS_H

#include "chart/board.h"

typedef struct {
    const Board *board;
    Page *page;
    double lane_height;
    LabelGrid grid;
    Text tooltip;
    uint32_t *named_in; /* by path: the last row in which it was named, or NONE */
} RowPainter;

bool rows_start(RowPainter *painter, const Board *board, Page *page);

Label row_name(const Board *board, const Row *row);
double row_height(const RowPainter *painter, const Row *row);

/* Draws at the page's height, and moves below. */
bool row_draw(RowPainter *painter, uint32_t index);

/* The attributes of a train's bars, and the mark of a conflict. The legend has both too. */
Label bar_style(const Board *board, uint32_t train);
void conflict_draw(Text *svg, Box box, const char *tooltip);

#endif
