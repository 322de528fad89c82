/* The legs and conflicts of a window, and the lines that they are on: what a chart of threads
 * shows. */
#ifndef RAIL_CHART_DIAGRAM_H
#define RAIL_CHART_DIAGRAM_H

#include "chart/corridors.h"
#include "chart/page.h"
#include "conflict/separation/pairs.h"

enum { MAX_CHART_LINES = 1000, MAX_STROKES = 50000, MAX_CONFLICTS = 10000 };

/* One run of a leg, in ticks of the scale. It may reach out of the window. */
typedef struct {
    int64_t dep, arr;
    int64_t run; /* on a circle, the same for all the legs of one run of a path */
    const Leg *leg;
} Stroke;

/* Where the two paths of a conflict are when they are first closest. */
typedef struct {
    ThreadPair pair; /* its time is in ticks of the scale */
    double position_a, position_b;
} DiagramConflict;

typedef struct {
    Pool *pool;
    const Threads *threads;
    ChartWindow window;
    ARRAY(Stroke) strokes; /* by path, run and departure */
    ARRAY(DiagramConflict) conflicts;
    ChartLines lines;
    WaySteps steps;
    Indices line_order;
    uint32_t *line_of; /* by track; NONE if its line has no stroke */
    Palette palette;
} Diagram;

/* `table` is the one that the threads were built from, and has the lengths of their lines. */
bool diagram_build(Diagram *diagram, const Threads *threads, const Table *table,
                   const ChartOptions *options);

static inline const ChartLine *diagram_line(const Diagram *diagram, const Leg *leg) {
    return &diagram->lines.at[diagram->line_of[leg_track(leg)]];
}

#endif
