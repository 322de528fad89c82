/* The departures on one track, in the order of time, and which of them are too close together.
 * "Too close" looks at times and types only; whether that is a conflict depends on the trains. */
#ifndef RAIL_CONFLICT_HEADWAY_LINE_H
#define RAIL_CONFLICT_HEADWAY_LINE_H

#include "base/bitset.h"
#include "conflict/headway/matrix/matrix.h"
#include "timetable/roster.h"

/* The longest headway, period or delay, in ticks. Times are from 0 to twice this, so that a time, a
 * delay and a headway add up within 64 bits. */
#define MAX_DURATION (INT64_MAX / 4)

typedef struct {
    int64_t time;   /* on a circle, below the period */
    int64_t lap;    /* the periods that were taken off to bring it there */
    uint32_t owner; /* a path, unless the line's maker says otherwise */
    uint32_t type;  /* a row of the line's matrix */
} Departure;

typedef struct {
    Departure *at;
    uint32_t count;
    const HeadwayMatrix *matrix;  /* in ticks */
    const int64_t *longest_after; /* by type: no headway behind it is longer */
    int64_t longest;              /* no headway between two of the departures is longer */
    int64_t period;               /* 0 where time does not repeat */
} Line;

/* On a circle, whether any two of their runs are. A departure is too close to itself. */
static inline bool line_too_close(const Line *line, const Departure *a, const Departure *b) {
    const Departure *early = a->time <= b->time ? a : b, *late = early == a ? b : a;
    int64_t gap = late->time - early->time;
    return gap < headway_of(line->matrix, early->type, late->type) ||
           (line->period && line->period - gap < headway_of(line->matrix, late->type, early->type));
}

/* For two departures of one path, or one twice: whether b, in another run, follows a too soon. */
static inline bool line_meets_own_run(const Line *line, const Departure *a, const Departure *b) {
    int64_t laps = b->time < a->time;
    laps += a->lap + laps == b->lap;
    return line->period &&
           b->time + laps * line->period - a->time < headway_of(line->matrix, a->type, b->type);
}

/* On a circle, the places of the paths that may meet their own next run here: their departures and
 * the longest headway take more than a period. No other path does. O(n); NULL on failure. */
Word *line_outlasting(const Line *line, Pool *pool);

/* The first departure that is not before a time, or `count`. O(log n). */
uint32_t line_search(const Line *line, int64_t time);

/* Replaces `found` by the departures that are too close to one that need not be on the line: first
 * those from `place` on, then those before it, the nearest first. `place` is where its time
 * belongs. Linear in the departures within the longest headway. */
bool line_neighbours(const Line *line, const Departure *departure, uint32_t place, Pool *pool,
                     Indices *found);

/* Sorts by time, then by owner, type and lap, and drops repeats. O(n) but for ties. */
bool line_sort(Line *line, Context *context);

/* The conflicting pairs of a line's departures, in the order of the earlier one.
 *
 * It looks as far ahead as the longest headway, not only at the next train, and so is exact without
 * the triangle inequality. On a circle it goes round as often as that headway lasts. O(n), plus the
 * pairs of two trains that are less than the earlier one's longest headway apart. */
typedef struct {
    const Line *line;
    const uint32_t *train_of; /* by path; NULL if each train has one, which spares the look-ups */
    uint32_t *last_of_train; /* with it, by place: the last of that row of one train's departures */
    Word *outlasting;        /* with it, on a circle: see line_outlasting() */
    uint32_t a, b;           /* places in the line */
    int64_t laps;            /* how often time 0 is passed between them */
    int64_t gap, headway;
} DeparturePairs;

/* They start zeroed, and can be started again with the same pool. */
bool departure_pairs_start(DeparturePairs *pairs, Pool *pool, const Line *line,
                           const Roster *roster);

bool departure_pairs_next(DeparturePairs *pairs, Context *context);

#endif
