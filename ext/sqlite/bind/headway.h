/* What the headway_* functions share: they read `headways`, and answer track by track. */
#ifndef RAIL_SQLITE_BIND_HEADWAY_INPUT_H
#define RAIL_SQLITE_BIND_HEADWAY_INPUT_H

#include "conflict/headway/headways.h"
#include "sqlite/vtab/function.h"

extern const Parameter ARG_ONLY_TRACK, ARG_STEP;
extern const Function HEADWAY_CHECK, HEADWAY_REPAIR;

/* With it, rail_check also finds the tracks and types of departures that have no headways. */
extern const Parameter ARG_CHECKED_HEADWAYS;

/* The Headways of the source. */
const void *load_headways(Call *call);

const Ids *track_groups(const void *input);

static inline const Headways *headways_of(const Scan *scan) {
    return scan->input;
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
