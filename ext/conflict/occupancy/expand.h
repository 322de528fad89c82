/* Lays out the cells of all holds. Only one resource at a time is expanded to every delay. */
#ifndef RAIL_CONFLICT_OCCUPANCY_EXPAND_H
#define RAIL_CONFLICT_OCCUPANCY_EXPAND_H

#include "packing/packing.h"
#include "timetable/itinerary.h"
#include "timetable/options.h"

/* Refuses too many holds, before the options have taken much memory. */
bool expand_check_size(const Itineraries *itineraries, const Options *options, Context *context);

/* `step` is the delay of one step, in ticks. */
bool expand_into_cells(const Itineraries *itineraries, const Options *options, int64_t step,
                       Pool *pool, Layout *layout);

#endif
