/* Lays the lines of fast trains over those of stopping trains.
 *
 * A timetable has a line from A to C for a train that passes B. Drawn by itself, it would tear the
 * train's thread apart. So lines are taken from the shortest up, and one whose ends are joined
 * already, by a way of about its length, is drawn along that way. O(lines^3) at worst. */
#ifndef RAIL_CHART_WAYS_H
#define RAIL_CHART_WAYS_H

#include "chart/corridors.h"

/* The part from..to of a line, counted from its lower station, and where that is drawn. */
typedef struct {
    double from, to;
    uint32_t line;
    bool is_reversed;
} WayStep;

typedef ARRAY(WayStep) WaySteps;

/* Gives each line its steps, and moves its runs to the lines that they are drawn on. */
bool ways_find(WaySteps *steps, Pool *pool, ChartLines *lines, uint32_t station_count);

/* The step of a line that has the position. */
const WayStep *way_step_at(const WaySteps *steps, const ChartLine *line, double position);

/* A position beyond the step is at its end. */
double way_y(const ChartLines *lines, const WayStep *step, double position);

#endif
