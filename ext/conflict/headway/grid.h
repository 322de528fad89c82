/* Puts headways, and a window, on a grid of time. */
#ifndef RAIL_CONFLICT_HEADWAY_GRID_H
#define RAIL_CONFLICT_HEADWAY_GRID_H

#include "conflict/headway/headways.h"

/* Checks the options, and sets the scale. */
bool grid_fix_scale(Timescale *scale, const Table *table, const HeadwayOptions *options);

/* Sets a track's step and window, and turns its matrix from ticks into steps, rounding up. */
bool grid_apply(Headways *headways, uint32_t number, const Table *table,
                const HeadwayOptions *options);

#endif
