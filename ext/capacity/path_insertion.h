/* Path insertion: the start times at which one more path fits into a timetable.
 *
 * A hold of the path and a hold of the timetable on one resource rule out one range of start
 * times. For one hold of the path these ranges come in order, so one pass takes them out of what is
 * still free. O(n + g) for each hold of the path, with n holds on its resource and g gaps.
 *
 * Time is counted in half steps from an origin: 2t is the tick t, and 2t + 1 is all that lies
 * between t and t + 1. So every range is closed, whether or not holds that touch conflict. */
#ifndef RAIL_CAPACITY_PATH_INSERTION_H
#define RAIL_CAPACITY_PATH_INSERTION_H

#include "capacity/window.h"
#include "timetable/itinerary.h"

/* A hold of the timetable, in half steps. On a circle there is one for each of several laps. */
typedef struct {
    int64_t first, last;
    uint32_t path, share_group;
} Obstacle;

typedef ARRAY(Obstacle) Obstacles;

typedef struct {
    const Holds *timetable, *request;
    int64_t origin;
    Obstacles *obstacles; /* by resource of the timetable; empty where nothing is claimed */
    /* The request's holds, by resource and start, with the timetable's numbers for their resources
     * and share groups; NONE where it has none. */
    Itineraries claims;
} PathInsertion;

/* The two have one scale, one period and one `closed`. */
bool insertion_create(PathInsertion *insertion, Pool *pool, const Holds *timetable,
                      const Holds *request);

/* A path of the timetable and where it is in the way. Both are NONE if there is none. */
typedef struct {
    uint32_t path, resource;
} Blocker;

typedef struct {
    int64_t first, last; /* half steps; of no meaning on a side that has no blocker */
    Blocker before, after;
} Gap;

typedef ARRAY(Gap) GapList;

/* Starts zeroed, and can be used again for another path. */
typedef struct {
    GapList list, spare;
} Gaps;

/* The free slots of each requested path: its gaps as times, cut to a window. On a circle they
 * repeat for as long as the window lasts. O(1) for each slot, once the gaps are found. */
typedef struct {
    int64_t time;
    bool exists;  /* false where the slot goes on for ever */
    bool is_free; /* false if a start at this very time conflicts */
    Blocker blocker;
} SlotEnd;

typedef struct {
    Pool *pool;
    const PathInsertion *insertion;
    TimeWindow window;
    Gaps gaps;
    uint32_t next_path; /* the slot is of the path before it */
    size_t next_gap;
    int64_t origin; /* of the lap that the gaps are read in */
    SlotEnd first, last;
} Slots;

/* `slots` starts zeroed, and can be started again. */
void slots_start(Slots *slots, Pool *pool, const PathInsertion *insertion, TimeWindow window);
bool slots_next(Slots *slots);

#endif
