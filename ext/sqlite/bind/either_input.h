/* The source of a function that takes a timetable, or with `kind` allocations. */
#ifndef RAIL_SQLITE_BIND_EITHER_INPUT_H
#define RAIL_SQLITE_BIND_EITHER_INPUT_H

#include "sqlite/bind/allocations_input.h"
#include "sqlite/bind/timetable_input.h"

extern const Parameter ARG_SOURCE_KIND;

#define EITHER_PARAMETERS TIMETABLE_PARAMETERS, &ARG_SOURCE_KIND, &ARG_MARGIN, &ARG_CLOSED

/* One of the two is set. The holds keep their rows, and have one path for each train. */
typedef struct {
    Timetable *timetable;
    Holds *holds;
    const Timescale *scale;
} TimetableOrHolds;

/* Either has the options' `others`, which are durations, on its scale. */
bool read_either(Call *call, const TimetableOptions *options, TimetableOrHolds *input);

/* For a figure of 0 or more: an integer where it is whole, as a NUMERIC column would store it. */
static inline Value real_to_value(double real) {
    return real < 0x1p62 && (double)(int64_t)real == real ? value_integer((int64_t)real)
                                                          : value_real(real);
}

/* A duration whose default is in seconds. Numbers are taken for those unless `unit` is given. */
Quantity duration_or_seconds(const Call *call, const Parameter *parameter, int64_t seconds);

#endif
