/* Dominated resources: their conflicts all happen on another resource too, so they need no cells.
 *
 * B implies A if there is one shift in time that puts each hold of A inside a hold of the same path
 * on B, which is shared with no more trains. Delays and a period move both alike. Only the
 * neighbours of A along one route are tried as B, so some are missed. O(n). */
#ifndef RAIL_CONFLICT_OCCUPANCY_IMPLIED_H
#define RAIL_CONFLICT_OCCUPANCY_IMPLIED_H

#include "base/bitset.h"
#include "timetable/itinerary.h"

/* A set of resources that the others together imply. NULL on failure. */
Word *implied_resources(const Itineraries *itineraries, Pool *pool);

#endif
