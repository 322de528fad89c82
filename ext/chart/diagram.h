/* The legs and conflicts of a window, and the lines that they are on: what a chart of threads
 * shows. */
#ifndef RAIL_CHART_DIAGRAM_H
#define RAIL_CHART_DIAGRAM_H

#include "chart/corridors.h"
#include "chart/page.h"
#include "conflict/separation/pairs.h"

enum { MAX_CHART_LINES = 1000, MAX_STROKES = 50000, MAX_RINGS = 10000 };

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

/* A closure or a conflict of a timetable: in a station, or on the line to another. */
typedef struct {
    int64_t start, end;
    uint32_t station, to_station; /* the second may be NONE */
    bool is_closure;
    double part;   /* of the way to `to_station`, at which a conflict is drawn */
    int64_t after; /* and how long after its time */
    const char *tooltip;
} DiagramMark;

/* What a diagram is made for. */
typedef struct {
    size_t most_lines, most_strokes;
    double tolerance; /* see ways_find() */
    bool has_distances;
} DiagramTerms;

typedef struct {
    Pool *pool;
    const Threads *threads;
    const ChartOptions *options;
    DiagramTerms terms;
    ChartWindow window;
    ARRAY(Stroke) strokes; /* by path, run and departure */
    ARRAY(DiagramConflict) conflicts;
    ARRAY(DiagramMark) marks;
    size_t closure_count; /* among them */
    size_t unshown_count; /* conflicts of the window whose place is not drawn */
    ChartLines lines;
    WaySteps steps;
    Indices line_order;
    uint32_t *line_of; /* by track; NONE if its line has no stroke */
    Palette palette;
} Diagram;

/* Finds the strokes and lays out the lines. Conflicts and marks are added afterwards. */
bool diagram_build(Diagram *diagram, Pool *pool, const Threads *threads,
                   const ChartOptions *options, DiagramTerms terms);

/* Adds those of thread_pairs. */
bool diagram_find_conflicts(Diagram *diagram);

/* Whether the mark's place is drawn. Only such a one can be added. */
bool diagram_shows(const Diagram *diagram, const DiagramMark *mark);
bool diagram_add_mark(Diagram *diagram, DiagramMark mark, const char *tooltip);

/* The step that has the mark, and its position on the line. NULL for one in a station. */
const WayStep *diagram_step_of(const Diagram *diagram, const DiagramMark *mark, double *position);

/* NULL if the window has no run between the two. */
const ChartLine *diagram_line_between(const Diagram *diagram, uint32_t one, uint32_t other);

/* The first line from the top that ends at the station, or NULL. */
const ChartLine *diagram_line_at(const Diagram *diagram, uint32_t station);

/* Where two stations are on the page. False unless one corridor has both. */
bool diagram_heights_of(const Diagram *diagram, const uint32_t stations[2], double heights[2]);

static inline const ChartLine *diagram_line(const Diagram *diagram, const Leg *leg) {
    return &diagram->lines.at[diagram->line_of[leg_track(leg)]];
}

#endif
