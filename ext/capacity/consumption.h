/* Capacity consumption as in UIC Code 406: the trains that enter in one step of the clock are
 * pushed together in their order, and occupy the track until the first of them could run again. */
#ifndef RAIL_CAPACITY_CONSUMPTION_H
#define RAIL_CAPACITY_CONSUMPTION_H

#include "timetable/calls.h"
#include "timetable/holds.h"

enum { MAX_CONSUMPTION_ROWS = 10000000 };

typedef struct {
    int64_t start;              /* of the step, in the scale's own ticks */
    int64_t compressed, closed; /* how long the trains need, and how long closures last in it */
    uint32_t from, to, track;   /* two stations and a track's number; or three resources */
    uint32_t trains;
} Consumption;

/* By track and time. A step without a train or a closure is left out. */
typedef ARRAY(Consumption) Consumptions;

/* O(n) in the calls, and the rows. */
bool consumption_of_timetable(Consumptions *result, Pool *pool, const Timetable *timetable,
                              int64_t step);

/* For holds that keep their rows, which it sorts, with one path a train and no period. Resources
 * that trains tie together are one track. Each step passes over all trains. */
bool consumption_of_holds(Consumptions *result, Pool *pool, const Holds *holds, int64_t step);

/* Where the step begins that `origin + time` lies in. Fails if it does not lie within 64 bits. */
bool consumption_step_at(int64_t origin, int64_t time, int64_t step, Context *context,
                         int64_t *start);

#endif
