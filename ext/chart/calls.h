/* A timetable of calls as the runs, conflicts and closures of a time-distance chart. */
#ifndef RAIL_CHART_CALLS_H
#define RAIL_CHART_CALLS_H

#include "chart/diagram.h"
#include "timetable/calls.h"

/* A leg for each run. Their period is that after which all trains repeat together. `is_to_scale`
 * tells whether the sections have lengths; if not, the shortest running times stand for them. */
bool calls_as_threads(Threads *threads, bool *is_to_scale, Pool *pool, const Timetable *timetable);

/* Adds the conflicts and closures that are on the diagram's lines, in its window. */
bool calls_add_marks(Diagram *diagram, const Timetable *timetable);

#endif
