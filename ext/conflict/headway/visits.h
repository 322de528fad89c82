/* The departures by path, in the order in which each path makes them. */
#ifndef RAIL_CONFLICT_HEADWAY_VISITS_H
#define RAIL_CONFLICT_HEADWAY_VISITS_H

#include "conflict/headway/departures.h"

typedef struct {
    int64_t time; /* with its laps, on a circle */
    uint32_t track, type;
} DepartureVisit;

typedef struct {
    DepartureVisit *at;
    uint32_t *first; /* by path, and one more */
} DepartureVisits;

/* O(n). */
bool visits_build(DepartureVisits *visits, Pool *pool, const Departures *departures);

#endif
