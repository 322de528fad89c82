/* Draws what a diagram has on places and not on runs: the closures and conflicts of a timetable. */
#ifndef RAIL_CHART_MARKS_H
#define RAIL_CHART_MARKS_H

#include "chart/diagram.h"

enum { RING_RADIUS = 6 };

#define RING_STYLE "fill='#fff' fill-opacity='.5' stroke='" CONFLICT_COLOUR "' stroke-width='2'"

/* Draws a conflict, and keeps names off it. */
void ring_draw(Page *page, LabelGrid *grid, Point centre, const char *tooltip);

/* Closures go below the runs, and conflicts above them. */
bool marks_draw_closures(const Diagram *diagram, Page *page);
bool marks_draw_conflicts(const Diagram *diagram, Page *page, LabelGrid *grid);

void marks_draw_legend(const Diagram *diagram, Page *page);

#endif
