/* A `headways` table, checked as a whole: for each track a full matrix on a grid of time. */
#ifndef RAIL_CONFLICT_HEADWAY_HEADWAYS_H
#define RAIL_CONFLICT_HEADWAY_HEADWAYS_H

#include "conflict/headway/matrix/matrix.h"
#include "table/table.h"

extern const Schema HEADWAYS;
extern const Field HEADWAY_FIRST_TYPE, HEADWAY_HEADWAY, HEADWAY_TRACK;

typedef struct {
    Quantity step, from_time, to_time;
    Unit unit;
} HeadwayOptions;

typedef struct {
    HeadwayMatrix matrix;
    int64_t *given;  /* the matrix in ticks, before it was rounded up */
    uint32_t *types; /* the id of each row of the matrix, rising */
    int64_t step;    /* ticks */
    Times window;    /* in steps from the origin, or ALL_TIME */
} Track;

typedef struct {
    const Ids *track_ids; /* NULL if the table names none: it is then one track */
    const Ids *type_ids;
    Track *tracks;
    Timescale scale;
    int64_t origin; /* the tick of step 0 */
} Headways;

/* O(n log n) in the rows. The result lives in the table's pool; it is of no use if the table
 * collects faults. */
bool headways_build(Headways *headways, Table *table, const HeadwayOptions *options);

/* The same without a grid, on a scale that has noted the headways and is fixed. A step is then a
 * tick, and no headway is held to MAX_STEPS. */
bool headways_build_in_ticks(Headways *headways, Table *table, const Timescale *scale);

static inline uint32_t headways_track_count(const Headways *headways) {
    return headways->track_ids ? ids_count(headways->track_ids) : 1;
}

static inline Value track_type(const Headways *headways, const Track *track, uint32_t type) {
    return ids_value(headways->type_ids, track->types[type]);
}

/* The longest headway that the track's grid can count. */
static inline int64_t track_most_steps(const Track *track) {
    return least(MAX_STEPS, INT64_MAX / track->step);
}

/* The sum fits, but in a long window the product alone may be past INT64_MAX. */
static inline Value track_time(const Headways *headways, const Track *track, int64_t steps,
                               Shown *buffer) {
    uint64_t ticks = (uint64_t)headways->origin + (uint64_t)steps * (uint64_t)track->step;
    return timescale_time(&headways->scale, (int64_t)ticks, buffer);
}

/* For up to the sum of two headways. */
static inline Value track_duration(const Headways *headways, const Track *track, int64_t steps) {
    return timescale_duration(&headways->scale, (uint64_t)steps * (uint64_t)track->step);
}

/* How a message begins: "on track 'A', ", or nothing if the table names no track. */
typedef struct {
    char text[sizeof(Shown) + 16];
} OnTrack;

OnTrack on_track(const Ids *track_ids, uint32_t track);

#endif
