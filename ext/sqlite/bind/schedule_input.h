/* The arguments and the loader of the schedule_* functions: from the tables of a call to the
 * question that they pose together. */
#ifndef RAIL_SQLITE_BIND_SCHEDULE_INPUT_H
#define RAIL_SQLITE_BIND_SCHEDULE_INPUT_H

#include "conflict/headway/departures.h"
#include "sqlite/bind/allocations_input.h"
#include "sqlite/bind/solution_rows.h"
#include "sqlite/bind/thread.h"

extern const Parameter ARG_MAX_DELAY, ARG_DELAY_STEP, ARG_DELAY_COST;
extern const Parameter ARG_WITH_DEPARTURES, ARG_WITH_HEADWAYS, ARG_WITH_THREADS;

#define SCHEDULE_PARAMETERS                                                                        \
    &ARG_SOURCE, &ARG_PERIOD, &ARG_MARGIN, &ARG_CLOSED, &ARG_UNIT, &ARG_ALL_REQUIRED,              \
        &ARG_MAX_DELAY, &ARG_DELAY_STEP, &ARG_DELAY_COST, SEARCH_PARAMETERS(ARG_METHOD),           \
        &ARG_WITH_DEPARTURES, &ARG_WITH_HEADWAYS, &ARG_WITH_THREADS, &ARG_DISTANCE

typedef struct {
    Timescale scale;
    int64_t step; /* the delay of one step, in ticks */
    Options options;
    Holds holds;
    Departures departures;
    Threads threads;
    Problem problem;
} ScheduleInput;

/* `keeps_rows` is as in HoldOptions. NULL on failure. */
ScheduleInput *read_schedule_input(Call *call, bool keeps_rows);

static inline Value schedule_delay(const ScheduleInput *schedule_input, uint32_t option) {
    return timescale_duration(&schedule_input->scale,
                              option_steps(&schedule_input->options, option) *
                                  (uint64_t)schedule_input->step);
}

#endif
