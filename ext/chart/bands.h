/* The cliques of a resource as bands across a board, numbered as conflict_cliques numbers them. */
#ifndef RAIL_CHART_BANDS_H
#define RAIL_CHART_BANDS_H

#include "chart/board.h"

enum { MAX_BANDS = 5000 };

/* Takes all the holds, since the cliques before the window count too. */
bool bands_add(Board *board, const Holds *holds, uint32_t resource);

#endif
