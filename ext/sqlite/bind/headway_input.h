/* What the headway_* functions share: they read `headways`, and answer track by track. */
#ifndef RAIL_SQLITE_BIND_HEADWAY_INPUT_H
#define RAIL_SQLITE_BIND_HEADWAY_INPUT_H

#include "conflict/headway/headways.h"
#include "sqlite/vtab/function.h"

extern const Parameter ARG_ONLY_TRACK, ARG_STEP;
extern const Function HEADWAY_CHECK, HEADWAY_REPAIR;

/* With it, rail_check also finds the tracks and types of departures that have no headways. */
extern const Parameter ARG_CHECKED_HEADWAYS;

/* Reads the call's source. With `faults`, they are collected and the result is of no use. */
Headways *read_headways(Call *call, Faults *faults);

typedef struct {
    const Headways *headways;
    int64_t variant; /* the function's own word: a method, or an inequality */
} Tracks;

const Tracks *load_tracks(Call *call, int64_t variant);
const Ids *track_groups(const void *input);

static inline const Headways *headways_of(const Scan *scan) {
    return ((const Tracks *)scan->input)->headways;
}

static inline int64_t variant_of(const Scan *scan) {
    return ((const Tracks *)scan->input)->variant;
}

static inline const Track *track_of(const Scan *scan) {
    return &headways_of(scan)->tracks[scan->group];
}

static inline Value track_cell(const Scan *scan) {
    const Ids *ids = headways_of(scan)->track_ids;
    return ids ? ids_value(ids, scan->group) : value_null();
}

static inline Value type_cell(const Scan *scan, uint32_t type) {
    return track_type(headways_of(scan), track_of(scan), type);
}

static inline Value time_cell(Scan *scan, int64_t steps) {
    return track_time(headways_of(scan), track_of(scan), steps, &scan->buffer);
}

#endif
