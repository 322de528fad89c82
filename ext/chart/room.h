/* Which parts of a strip of the page are taken, so that labels go where nothing else is. */
#ifndef RAIL_CHART_ROOM_H
#define RAIL_CHART_ROOM_H

#include "chart/svg.h"

/* A grid of cells. It starts zeroed but for its pool, and can be cleared for another area. */
typedef struct {
    Pool *pool;
    Box area;
    double cell_height;
    size_t columns, rows;
    ARRAY(char) taken;
} Room;

bool room_clear(Room *room, Box area, double cell_height);
void room_take(Room *room, Box box);

/* Whether the box is within the area, and touches no cell that is taken. */
bool room_is_free(const Room *room, Box box);

#endif
