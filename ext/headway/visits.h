/* The departures by path, in the order in which each path makes them. */
#ifndef RAIL_HEADWAY_VISITS_H
#define RAIL_HEADWAY_VISITS_H

#include "headway/departures.h"

typedef struct {
    int64_t time; /* with its laps, on a circle */
    uint32_t track, type;
} Visit;

typedef struct {
    Visit *at;
    uint32_t *first; /* by path, and one more */
} Visits;

/* O(n). */
bool visits_build(Visits *visits, Pool *pool, const Departures *departures);

#endif
