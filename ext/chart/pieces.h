/* A stroke on the page: the part that is in the window, in a straight piece for each step of its
 * line's way, in the order of time. */
#ifndef RAIL_CHART_PIECES_H
#define RAIL_CHART_PIECES_H

#include "chart/axis.h"
#include "chart/diagram.h"

typedef struct {
    const Diagram *diagram;
    Segment whole; /* with positions on the line for y */
    const WayStep *next, *last;
    Segment piece;
} Pieces;

Pieces pieces_of(const Diagram *diagram, const Axis *axis, const Stroke *stroke);
bool pieces_next(Pieces *pieces);

#endif
