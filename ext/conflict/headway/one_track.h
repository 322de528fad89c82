/* Narrows departures down to one track, as if the table had no other rows. */
#ifndef RAIL_CONFLICT_HEADWAY_ONE_TRACK_H
#define RAIL_CONFLICT_HEADWAY_ONE_TRACK_H

#include "conflict/headway/departures.h"

/* Empties the other lines, and drops the paths and trains that are then without a departure. With
 * the track NONE that is all of them. O(n). */
bool departures_keep_track(Departures *departures, Pool *pool, uint32_t track);

#endif
