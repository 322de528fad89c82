/* The passages of trains through one place, a section or a station, in the order of their entry. */
#ifndef RAIL_CONFLICT_TIMETABLE_PASSAGES_H
#define RAIL_CONFLICT_TIMETABLE_PASSAGES_H

#include "timetable/vehicles.h"

/* A run, or the stay of a vehicle. */
typedef struct {
    int64_t enters, leaves;
    uint32_t entering, leaving; /* calls; for a run, both are the one that it leaves */

    /* On the line, twice the track and one more for a forward run. In a station, its platform or
     * NONE. */
    uint32_t lane;
    uint32_t train; /* that enters */
} Passage;

typedef ARRAY(Passage) Passages;

/* The places are the sections and then the stations. */
typedef struct {
    const Timetable *timetable;
    Pool *pool;
    Vehicles vehicles;
    uint32_t section_count, count;
    Lists runs, stays; /* the calls that lead them, by section; by station, where they matter */
    Lists closures;    /* by place, in the order of their starts */
} TimetablePlaces;

bool places_create(TimetablePlaces *places, Pool *pool, const Timetable *timetable);

/* As the timetable has them, once each, and not yet sorted. */
bool places_gather(const TimetablePlaces *places, uint32_t place, Passages *passages);

/* After so long, all of them repeat. 0 on failure. */
int64_t passages_cycle(const TimetablePlaces *places, const Passages *passages);

/* Lists the repetitions that enter before `until` and leave after `from`. */
bool passages_repeat(const TimetablePlaces *places, const Passages *once, int64_t from,
                     int64_t until, Passages *repeated);

/* By entry, then by exit, then by call. */
bool passages_sort(Passages *passages, Context *context);

static inline int64_t passage_every(const Timetable *timetable, const Passage *passage) {
    return timetable->trains[passage->train].every;
}

/* For two that divide a cycle. */
static inline int64_t common_multiple(int64_t a, int64_t b) {
    return a / common_divisor(a, b) * b;
}

#endif
