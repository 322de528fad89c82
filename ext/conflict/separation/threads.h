/* The rows of a `threads` table: checked, by track and direction, and in the order of time.
 *
 * Loading has stages, so that several tables can share their trains and their scale:
 *
 *     read the table, with `wraps` set if there is a period
 *     threads_note(&table, &options, &scale), and fix the scale
 *     threads_build(&threads, &table, &options, &scale) */
#ifndef RAIL_CONFLICT_SEPARATION_THREADS_H
#define RAIL_CONFLICT_SEPARATION_THREADS_H

#include "conflict/separation/motion.h"
#include "timetable/trains.h"

extern const Schema THREADS;
extern const Field THREAD_TO_STATION, THREAD_LENGTH, THREAD_FROM_POS, THREAD_TO_POS,
    THREAD_DISTANCE;

/* Positions on a line count from its lower station, and to run towards that is backward. */
typedef struct {
    uint32_t lower_station, upper_station;
    uint32_t name; /* or NONE */
} LineTrack;

/* One row. Its times count from the origin; on a circle it departs within the first period. */
typedef struct {
    Motion motion;
    int64_t distance; /* to keep; at most the length of the line */
    int64_t lap;      /* on a circle, the periods that were taken off its times */
    uint32_t path;
    uint32_t lane; /* twice the number of its track, plus 1 if it runs backward */
} Leg;

static inline uint32_t leg_track(const Leg *leg) {
    return leg->lane / 2;
}

static inline bool leg_is_backward(const Leg *leg) {
    return leg->lane % 2;
}

static inline int64_t legs_limit(const Leg *a, const Leg *b) {
    return greatest(a->distance, b->distance);
}

/* Whether a, if it is `shift` ticks later, conflicts with b on their track. */
static inline bool legs_conflict(const Leg *a, int64_t shift, const Leg *b) {
    Motion moved = motion_shift(a->motion, shift);
    return motions_conflict(&moved, &b->motion, legs_limit(a, b));
}

typedef struct {
    Quantity distance, period;
} ThreadOptions;

/* Looked up once, for the loops that build the threads. */
typedef struct {
    const TableColumn *from, *to, *dep, *arr, *length, *track, *from_pos, *to_pos, *distance;
} ThreadColumns;

typedef struct {
    const Roster *roster;
    ThreadColumns columns;
    const Ids *stations, *track_names;
    LineTrack *tracks; /* in the order of their stations and names */
    int64_t *lengths;  /* by track, of its line */
    uint32_t track_count;
    Leg *legs; /* by lane, then by departure */
    uint32_t leg_count;
    uint32_t *first_leg;    /* by lane, and one more */
    Timescale scale, ruler; /* of times; of positions and distances */
    int64_t period;         /* 0 where time is a line */
    int64_t origin;         /* the tick that time 0 of a leg stands for */
    int64_t horizon;        /* the latest arrival of a leg */
} Threads;

bool threads_note(const Table *table, const ThreadOptions *options, Timescale *scale);

/* O(n) in the rows, by counting and radix sorts. The result lives in the table's pool. The table's
 * roster may have paths without rows. Where faults are collected, it only looks for those. */
bool threads_build(Threads *threads, Table *table, const ThreadOptions *options,
                   const Timescale *scale);

/* For two legs of one path: whether a, `shift` ticks later, is part of the same run as b. A leg
 * that begins when and where the other ends always is, since its times may be written past a wrap.
 */
bool threads_are_one_run(const Threads *threads, const Leg *a, int64_t shift, const Leg *b);

/* By train, its earliest departure in ticks of the scale, or INT64_MAX if it has no leg. */
int64_t *threads_start_times(const Threads *threads, Pool *pool);

#endif
