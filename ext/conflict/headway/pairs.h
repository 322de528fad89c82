/* The conflicting pairs of a line's departures, in the order of the earlier one.
 *
 * It looks as far ahead as the longest headway, not only at the next train, and so is exact without
 * the triangle inequality. On a circle it goes round as often as that headway lasts. O(n), plus the
 * pairs of two trains that are less than the earlier one's longest headway apart. */
#ifndef RAIL_CONFLICT_HEADWAY_PAIRS_H
#define RAIL_CONFLICT_HEADWAY_PAIRS_H

#include "conflict/headway/line.h"
#include "timetable/roster.h"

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
