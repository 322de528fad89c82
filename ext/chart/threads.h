/* The chart of a `threads` table: a time-distance diagram, or train graph. */
#ifndef RAIL_CHART_THREADS_H
#define RAIL_CHART_THREADS_H

#include "chart/window.h"
#include "conflict/separation/threads.h"

/* An SVG document in the pool of the table that the threads were built from, or NULL. `distance` is
 * the argument that they were built with. */
const Text *chart_threads(const Threads *threads, const Table *table, const ChartOptions *options,
                          Quantity distance);

#endif
