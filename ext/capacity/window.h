/* The stretch of time that a capacity study is about, and that which a table covers. */
#ifndef RAIL_CAPACITY_WINDOW_H
#define RAIL_CAPACITY_WINDOW_H

#include "timetable/holds.h"

/* The longest stretch that a table may cover: a few such lengths must add up within 64 bits. */
#define MAX_STRETCH (INT64_MAX / 8)

/* An end that is not given is the least or the greatest tick. */
typedef struct {
    int64_t from, to;
    bool has_from, has_to;
} TimeWindow;

/* From the earliest start to the latest end; 0 to 0 without holds. Fails beyond MAX_STRETCH. */
bool window_of_holds(TimeWindow *window, const Holds *holds, Context *context);

/* On a circle, one end alone gives one period, and an end before its start wraps. */
bool window_of_times(TimeWindow *window, const Holds *holds, Quantity from, Quantity to,
                     Context *context);

#endif
