/* Writes names along slanting lines, as on a train graph, and keeps them apart. */
#ifndef RAIL_CHART_TAGS_H
#define RAIL_CHART_TAGS_H

#include "chart/label_grid.h"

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
