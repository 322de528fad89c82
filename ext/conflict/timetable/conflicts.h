/* The rules that a timetable breaks, one at a time: on each section, in each station, and then in
 * its links. O(n log n + k) for n calls and k conflicts.
 *
 * With a period, two trains meet again after the least common multiple of their `every`, and only
 * the first such meeting from the origin on is given. */
#ifndef RAIL_CONFLICT_TIMETABLE_CONFLICTS_H
#define RAIL_CONFLICT_TIMETABLE_CONFLICTS_H

#include "timetable/calls.h"

typedef enum {
    CONFLICT_HEADWAY,
    CONFLICT_OVERTAKING,
    CONFLICT_HEAD_ON,
    CONFLICT_PLATFORM,
    CONFLICT_LINK,
    CONFLICT_CLOSURE
} TimetableConflictKind;

typedef struct {
    TimetableConflictKind kind;
    uint32_t a, b;                /* calls; a is first. A closure has no b */
    uint32_t station, to_station; /* as a runs; in a station, the second is NONE */
    uint32_t track;               /* a number on the line, a platform in a station, or NONE */
    int64_t time;
    int64_t shortfall; /* 0 for linked trains that are on different tracks */
} TimetableConflict;

typedef struct ConflictFinder ConflictFinder;

/* Unless the timetable says which links are broken, those are that have a price and are not kept.
 * They are no conflicts. NULL on failure. */
ConflictFinder *conflict_finder_create(Pool *pool, const Timetable *timetable);

/* Valid until the next. NULL at the end, and on failure. */
const TimetableConflict *conflict_finder_next(ConflictFinder *finder);

const char *timetable_conflict_name(TimetableConflictKind kind);

/* Fails if trains of different days or scenarios conflict. Quick where there are none such. */
bool timetable_check_parts(const Timetable *timetable, Context *context);

/* For a timetable that we have made: any conflict is an internal error. */
bool timetable_verify(const Timetable *timetable, Context *context);

#endif
