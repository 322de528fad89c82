/* Draws the trains of a diagram over its stations: their runs, stops, conflicts and names. */
#ifndef RAIL_CHART_STROKES_H
#define RAIL_CHART_STROKES_H

#include "chart/diagram.h"

/* Dashes tell tracks apart. Each name of a track has its own, if there are few enough and every
 * track has one. Otherwise the tracks used in one direction of a line take them in turn. */
typedef struct {
    bool go_by_name;
    bool are_used;
    uint8_t *of_lane;
} Dashes;

bool dashes_deal(Dashes *dashes, Pool *pool, const Threads *threads);

bool strokes_draw(const Diagram *diagram, const Dashes *dashes, Page *page);

/* The keys for trains, tracks and conflicts. */
void strokes_draw_legend(const Diagram *diagram, const Dashes *dashes, Page *page);

#endif
