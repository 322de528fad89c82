/* Which parts of a strip of the page are taken, so that labels go where nothing else is. */
#ifndef RAIL_CHART_LABEL_GRID_H
#define RAIL_CHART_LABEL_GRID_H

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

#endif
