/* The holds of an `allocations` table: by resource, with the margin added, merged and sorted. */
#ifndef RAIL_TIMETABLE_HOLDS_H
#define RAIL_TIMETABLE_HOLDS_H

#include "timetable/gather.h"
#include "timetable/trains.h"

extern const Schema ALLOCATIONS;
extern const Field ALLOCATION_RESOURCE, ALLOCATION_START, ALLOCATION_END, ALLOCATION_SHARE_GROUP;

/* A row as it was given: not merged, and without the margin. An end that wraps is unwrapped. */
typedef struct {
    Hold hold;
    uint32_t resource;
} HoldRow;

typedef ARRAY(HoldRow) HoldRows;

typedef struct {
    Quantity period, margin;
    bool closed;
    bool keeps_rows;
    bool may_move;     /* holds that do not overlap as they are given may come to */
    bool is_lazy;      /* for a caller that gathers those of each resource when it needs them */
    bool refuses_late; /* for one whose answers are by resource: see refusals.h */
} HoldOptions;

typedef struct {
    const Ids *resources, *share_groups;
    const Roster *roster;
    HoldList *on;        /* by resource; NULL if they are lazy */
    HoldColumns columns; /* if they are lazy, or keep their rows */
    Timescale scale;
    int64_t margin;
    bool closed;
    int64_t period; /* 0 where time is a line */
    int64_t origin; /* on a circle, the time that its 0 is reported as */
    bool *outlasts; /* on a circle, by path: it lasts long enough to meet its own next run */
    const uint32_t *resource_of; /* by row, if those are kept */
    uint32_t row_count;
    const struct Refusal **refusals; /* by resource, if there are any that come late */
} Holds;

/* Notes the times and the options on a scale, which is then fixed before the holds are built. */
bool holds_note(const Table *table, const HoldOptions *options, Timescale *scale);

/* O(n) in the rows, by counting and radix sorts. The result lives in the table's pool. */
bool holds_build(Holds *holds, Table *table, const HoldOptions *options, const Timescale *scale);

/* Gives a copy of some holds, which have no period, those of other rows in place of its own. */
bool holds_replace(Holds *holds, Pool *pool, const HoldRow *rows, uint32_t count, int64_t margin);

/* One of the rows that are kept, in the table's order. */
static inline HoldRow holds_row(const Holds *holds, uint32_t index) {
    HoldRow row = {hold_of_row(&holds->columns, index), holds->resource_of[index]};
    row.hold.end -= holds->margin;
    return row;
}

/* By path, start and resource. */
bool hold_rows_sort(HoldRow *rows, uint32_t count, Context *context);

/* The last tick that a hold has. One of no length still has its instant. */
static inline int64_t hold_last(const Holds *holds, const Hold *hold) {
    return hold->end - (!holds->closed & (hold->end > hold->start));
}

static inline Value holds_time(const Holds *holds, int64_t ticks, Shown *buffer) {
    return timescale_time(&holds->scale, holds->origin + ticks, buffer);
}

#endif
