/* The holds by path, each path's in the order of time. */
#ifndef RAIL_TIMETABLE_ITINERARY_H
#define RAIL_TIMETABLE_ITINERARY_H

#include "timetable/holds.h"

typedef struct {
    int64_t start, last; /* both ticks are held */
    uint32_t resource;
    uint32_t share_group; /* or NONE */
} Visit;

/* In the order of start and resource. */
typedef struct {
    const Visit *at;
    uint32_t count;
} Itinerary;

typedef struct {
    const Holds *holds;
    Visit *visits;
    uint32_t *first;   /* by path, and one more */
    uint32_t *own_run; /* on a circle, by path: its first visit that meets another of its runs */
} Itineraries;

/* O(n), and on a circle the square of the visits that one long path pays to one resource. */
bool itineraries_build(Itineraries *itineraries, Pool *pool, const Holds *holds);

static inline Itinerary itinerary_of(const Itineraries *itineraries, uint32_t path) {
    uint32_t first = itineraries->first[path];
    return (Itinerary){itineraries->visits + first, itineraries->first[path + 1] - first};
}

/* The place in its itinerary where a path is in the way of its own next run, or NONE. */
static inline uint32_t itinerary_meets_itself(const Itineraries *itineraries, uint32_t path) {
    return itineraries->own_run ? itineraries->own_run[path] : NONE;
}

#endif
