/* Lays a board out on a page. */
#ifndef RAIL_CHART_SHEET_H
#define RAIL_CHART_SHEET_H

#include "base/text.h"
#include "chart/board.h"

/* The SVG of an arranged board, or NULL. `margin` is mentioned if it is above 0. */
const Text *sheet_draw(const Board *board, const ChartOptions *options, const char *title,
                       Quantity margin);

#endif
