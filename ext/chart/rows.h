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

/* The attributes of bars, and the mark of a conflict. The legend has them too. */
Label colour_style(Colour colour);
Label bar_style(const Board *board, uint32_t train);

#define OUTLINE_STYLE "fill='none' stroke='" BASELINE_COLOUR "' stroke-dasharray='3 2'"
#define FIXED_STYLE "fill='#e9ebee' stroke='#1b1f24' stroke-width='1.4'"

/* Works are entered as a train that is fixed, and must not look like the others. */
bool is_drawn_as_fixed(const Board *board, uint32_t train);

void conflict_draw(Text *svg, Box box, const char *tooltip);

#endif
