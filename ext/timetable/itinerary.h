/* What each path visits: the holds of the resources, or the departures of the tracks, by path. */
#ifndef RAIL_TIMETABLE_ITINERARY_H
#define RAIL_TIMETABLE_ITINERARY_H

#include "timetable/holds.h"

typedef struct {
    int64_t start, end;
    uint32_t resource; /* or the track of a departure */
    union {
        uint32_t share_group; /* of a hold, or NONE */
        uint32_t type;        /* of a departure */
    };
} Visit;

typedef struct {
    Visit *at;
    uint32_t count;
} Itinerary;

typedef struct {
    const Holds *holds; /* if it is of holds */
    uint32_t path_count;
    Visit *visits;
    uint32_t *first;   /* by path, and one more */
    uint32_t *own_run; /* by path: its first visit that meets another of its runs; or NULL */
} Itineraries;

/* A counting sort by path: start, count each visit, allocate, and add each visit. */
bool itineraries_start(Itineraries *itineraries, Pool *pool, uint32_t path_count);
bool itineraries_allocate(Itineraries *itineraries, Pool *pool);

/* Two places on, so that adding moves each path's beginning into its place. */
static inline void itineraries_count(Itineraries *itineraries, uint32_t path) {
    itineraries->first[path + 2]++;
}

static inline void itineraries_add(Itineraries *itineraries, uint32_t path, Visit visit) {
    itineraries->visits[itineraries->first[path + 1]++] = visit;
}

/* The holds of one train, or with NONE of all; each path's by resource and start. O(n). */
bool itineraries_of_holds(Itineraries *itineraries, Pool *pool, const Holds *holds, uint32_t train);

/* The same for all trains and in the order of the starts, from holds that keep their rows. O(n). */
bool itineraries_of_rows(Itineraries *itineraries, Pool *pool, const Holds *holds);

/* Puts each in the order of its starts, and keeps the order of ties. O(n). */
bool itineraries_sort(Itineraries *itineraries, Context *context);

/* Sets `own_run` on a circle. The square of the visits that one long path pays to one resource. */
bool itineraries_find_own_runs(Itineraries *itineraries, Pool *pool);

static inline Itinerary itinerary_of(const Itineraries *itineraries, uint32_t path) {
    uint32_t first = itineraries->first[path];
    return (Itinerary){itineraries->visits + first, itineraries->first[path + 1] - first};
}

static inline int64_t visit_last(const Holds *holds, const Visit *visit) {
    return hold_last(holds, &(Hold){.start = visit->start, .end = visit->end});
}

/* The place in its itinerary where a path is in the way of its own next run, or NONE. */
static inline uint32_t itinerary_meets_itself(const Itineraries *itineraries, uint32_t path) {
    return itineraries->own_run ? itineraries->own_run[path] : NONE;
}

#endif
