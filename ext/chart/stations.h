/* Draws the ground of a diagram: its time axes, its stations, and round distances between them. */
#ifndef RAIL_CHART_STATIONS_H
#define RAIL_CHART_STATIONS_H

#include "chart/diagram.h"
#include "chart/page.h"

/* Of the widest label of the distance axis. */
double stations_width(const Diagram *diagram);

/* Draws from the page's height on, moves below, and sets the top of each line. */
bool stations_draw(Diagram *diagram, Page *page);

#endif
