/* The distance axis: lines joined end to end into corridors, one below the other.
 *
 * A corridor begins with the busiest line that is left, and grows at both ends by the busiest line
 * there. So each line is drawn once, and a junction in each corridor that has it. O(lines^2). */
#ifndef RAIL_CHART_CORRIDORS_H
#define RAIL_CHART_CORRIDORS_H

#include "value/ids.h"

/* Pixels above and below a corridor. */
enum { CORRIDOR_PADDING = 16 };

typedef struct {
    uint32_t lower_station, upper_station;
    int64_t length;
    size_t runs[2];              /* in the window: forward, backward */
    int64_t first_run[2];        /* their earliest departures, or INT64_MAX */
    size_t first_step, end_step; /* of its way; see WayStep */

    /* The rest is set by corridors_join(), and `top` by whoever draws it. */
    bool is_upside_down; /* its upper station is at the top */
    bool is_shown, begins_corridor;
    int64_t offset; /* from the top of the corridor; below 0 if that is past 64 bits */
    double top, height;
} ChartLine;

typedef ARRAY(ChartLine) ChartLines;

/* Lists the lines that have runs, from the top down. The first train of a corridor's first line
 * runs down it. */
bool corridors_join(Indices *order, Pool *pool, ChartLines *lines);

/* Lists one corridor instead, by the shortest way through the stations in their order. */
bool corridors_follow(Indices *order, Pool *pool, ChartLines *lines, const Indices *stations,
                      const Ids *names);

static inline uint32_t line_top_station(const ChartLine *line) {
    return line->is_upside_down ? line->upper_station : line->lower_station;
}

static inline uint32_t line_bottom_station(const ChartLine *line) {
    return line->is_upside_down ? line->lower_station : line->upper_station;
}

/* Lays the lines of fast trains over those of stopping trains.
 *
 * A timetable has a line from A to C for a train that passes B. Drawn by itself, it would tear the
 * train's thread apart. So lines are taken from the shortest up, and one whose ends are joined
 * already, by a way of about its length, is drawn along that way. O(lines^3) at worst. */

/* The part from..to of a line, counted from its lower station, and where that is drawn. */
typedef struct {
    double from, to;
    uint32_t line;
    bool is_reversed;
} WayStep;

typedef ARRAY(WayStep) WaySteps;

/* Gives each line its steps, and moves its runs to the lines that they are drawn on. A way may be
 * `tolerance` times longer or shorter than its line. */
bool ways_find(WaySteps *steps, Pool *pool, ChartLines *lines, uint32_t station_count,
               double tolerance);

/* The step of a line that has the position. */
const WayStep *way_step_at(const WaySteps *steps, const ChartLine *line, double position);

/* A position beyond the step is at its end. */
double way_y(const ChartLines *lines, const WayStep *step, double position);

#endif
