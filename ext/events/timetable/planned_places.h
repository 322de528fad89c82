/* Completes the places of a plan: one track for coupled trains, one platform for each stay. */
#ifndef RAIL_EVENTS_TIMETABLE_PLANNED_PLACES_H
#define RAIL_EVENTS_TIMETABLE_PLANNED_PLACES_H

#include "events/timetable/revision.h"

/* For a revision that has the planned times, and its vehicles. A stay in a listed station that
 * names no platform gets the one that has been free the longest, and is so for long enough. */
bool planned_places_choose(Revision *revision, Context *context);

#endif
