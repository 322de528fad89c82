/* The layout of a chart as JSON, for a program that draws it by itself, as the report does. */
#ifndef RAIL_CHART_LAYOUT_H
#define RAIL_CHART_LAYOUT_H

#include "chart/board.h"
#include "chart/diagram.h"
#include "timetable/calls.h"

/* The diagram's corridors, and the timetable's platforms, trains and closures. */
bool layout_of_timetable(Text *json, const Diagram *diagram, const Timetable *timetable);

/* The resources of a board's rows. */
bool layout_of_board(Text *json, const Board *board);

#endif
