/* The time-distance diagram, or train graph, of a `threads` table or of a timetable of calls. Each
 * chart is an SVG document in the pool, or NULL. */
#ifndef RAIL_CHART_THREADS_H
#define RAIL_CHART_THREADS_H

#include "chart/window.h"
#include "timetable/calls.h"

/* `distance` is the argument that the threads were built with. */
const Text *chart_threads(Pool *pool, const Threads *threads, const ChartOptions *options,
                          Quantity distance);

typedef struct {
    const Timetable *timetable;
    Threads threads; /* these two are from calls_as_threads() */
    bool is_to_scale;
    ChartOptions options;
} CallChart;

const Text *chart_timetable(Pool *pool, const CallChart *chart);
bool chart_timetable_layout(Text *json, Pool *pool, const CallChart *chart);

#endif
