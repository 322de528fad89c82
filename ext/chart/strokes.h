/* Draws the trains of a diagram over its stations: their runs, stops, conflicts and names. */
#ifndef RAIL_CHART_STROKES_H
#define RAIL_CHART_STROKES_H

#include "chart/dashes.h"
#include "chart/diagram.h"
#include "chart/page.h"

bool strokes_draw(const Diagram *diagram, const Dashes *dashes, Page *page);

/* The keys for trains, tracks and conflicts. */
void strokes_draw_legend(const Diagram *diagram, const Dashes *dashes, Page *page);

#endif
