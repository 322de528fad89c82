/* The places in a `threads` table: its lines and their tracks, and where on them each row runs. */
#ifndef RAIL_CONFLICT_SEPARATION_LINES_H
#define RAIL_CONFLICT_SEPARATION_LINES_H

#include "conflict/separation/threads.h"

/* Sets the tracks and the ruler, turns lengths, positions and distances into its ticks, and checks
 * them. Returns the lane of each row, in the table's scratch pool, or NULL. */
uint32_t *lines_find(Threads *threads, Table *table, Quantity distance);

/* The leg of a row without its path and times, once lines_find() has run. */
Leg lines_place(const ThreadColumns *columns, uint32_t index, uint32_t lane,
                int64_t default_distance);

#endif
