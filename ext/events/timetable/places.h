/* One numbering for all that a train can hold: the tracks of the sections, then the platforms, and
 * then each station's room for the calls that have no platform. With the times when each is closed.
 */
#ifndef RAIL_EVENTS_TIMETABLE_PLACES_H
#define RAIL_EVENTS_TIMETABLE_PLACES_H

#include "timetable/calls.h"

typedef struct {
    int64_t end, start;
} ClosedTime;

typedef struct {
    uint32_t *first_track; /* by section */
    uint32_t first_platform, first_station, count;
    ARRAY(ClosedTime) closed; /* by place and time; those that overlap are merged */
    uint32_t *first_closed;   /* by place, and one more */
} Places;

bool places_build(Places *places, Pool *pool, const Timetable *timetable);

static inline uint32_t place_of_track(const Places *places, uint32_t section, uint32_t track) {
    return places->first_track[section] + track - 1;
}

/* `platform` may be NONE. */
static inline uint32_t place_in_station(const Places *places, uint32_t station, uint32_t platform) {
    return platform == NONE ? places->first_station + station : places->first_platform + platform;
}

static inline uint32_t place_of_run(const Places *places, const TimetableCall *call) {
    return place_of_track(places, call->section, call->track);
}

static inline uint32_t place_of_call(const Places *places, const TimetableCall *call) {
    return place_in_station(places, call->station, call->platform);
}

/* The first closure that ends after `time`, or NULL. O(log n). */
const ClosedTime *place_next_closure(const Places *places, uint32_t place, int64_t time);

/* The first time, from `start` on, at which the place is open for `duration`. */
int64_t place_first_open(const Places *places, uint32_t place, int64_t start, int64_t duration);

#endif
