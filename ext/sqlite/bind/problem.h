/* The arguments and the loader of the schedule_* functions: from the tables of a call to the
 * question that they pose together. */
#ifndef RAIL_SQLITE_BIND_PROBLEM_H
#define RAIL_SQLITE_BIND_PROBLEM_H

#include "headway/departures.h"
#include "sqlite/bind/choices.h"
#include "sqlite/bind/holds.h"
#include "sqlite/bind/threads.h"

extern const Parameter ARG_MAX_DELAY, ARG_DELAY_STEP, ARG_DELAY_COST;
extern const Parameter ARG_WITH_DEPARTURES, ARG_WITH_HEADWAYS, ARG_WITH_THREADS;

#define PROBLEM_PARAMETERS                                                                         \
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
    Question question;
} Problem;

/* `keeps_rows` is as in HoldOptions. NULL on failure. */
Problem *read_problem(Call *call, bool keeps_rows);

static inline Value problem_delay(const Problem *problem, uint32_t option) {
    return timescale_duration(&problem->scale,
                              option_steps(&problem->options, option) * (uint64_t)problem->step);
}

#endif
