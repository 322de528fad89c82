/* The time axis: where a time is on the page, and round times to mark, in the input's own kind. */
#ifndef RAIL_CHART_AXIS_H
#define RAIL_CHART_AXIS_H

#include "chart/svg.h"
#include "chart/window.h"

typedef struct {
    const ChartWindow *window;
    double left, width;
    int64_t step; /* ticks between two marks */
} Axis;

/* Has the closest round marks whose labels stay apart. */
Axis axis_create(const ChartWindow *window, double left, double width);

/* A time outside the window is at its edge. */
double axis_x(const Axis *axis, int64_t ticks);

/* Dates take a second line. */
double axis_height(const Axis *axis);

/* How far a label can stand out beyond an end of an axis. */
double axis_overhang(const ChartWindow *window);

void axis_draw_labels(const Axis *axis, Text *svg, double top);
void axis_draw_grid(const Axis *axis, Text *svg, double top, double bottom);

#endif
