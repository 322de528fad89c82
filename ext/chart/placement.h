/* Label placement: a grid of what is taken on the page, so that labels go where nothing else is. */
#ifndef RAIL_CHART_PLACEMENT_H
#define RAIL_CHART_PLACEMENT_H

#include "chart/svg.h"

/* A grid of cells. It starts zeroed but for its pool, and can be cleared for another area. */
typedef struct {
    Pool *pool;
    Box area;
    double cell_height;
    size_t columns, rows;
    ARRAY(char) taken;
} LabelGrid;

bool label_grid_clear(LabelGrid *grid, Box area, double cell_height);
void label_grid_take(LabelGrid *grid, Box box);

/* Whether the box is within the area, and touches no cell that is taken. */
bool label_grid_is_free(const LabelGrid *grid, Box box);

/* Writes names along slanting lines, as on a train graph, and keeps them apart. */
typedef struct {
    Text *svg;
    LabelGrid taken; /* by what a name must not touch */
    LabelGrid lined; /* by what it had better not */
} Tags;

typedef struct {
    const char *text, *colour;
    bool may_cross; /* lines */
    bool is_placed;
    Point latest; /* where it was placed; it is repeated only far from there */
} NameTag;

bool tags_start(Tags *tags, Text *svg, Box area);
bool tags_avoid_line(Tags *tags, Segment line);

/* Writes the name beside the line, which does not run to the left, if there is room. */
void tags_try(Tags *tags, NameTag *tag, Segment line);

#endif
