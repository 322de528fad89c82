/* A `departures` table and its `headways`, checked against each other: a sorted line for each
 * track.
 *
 *     Timescale scale = {.unit = unit, .form = table.time_form};
 *     timescale_note(&scale, period);
 *     bool ok = departures_note(&table, &headways, &scale) && table_fix_scale(&table, &scale) &&
 *               departures_build(&departures, &table, &headways, &scale, period);
 *
 * The stages are apart so that other tables can share the scale. */
#ifndef RAIL_CONFLICT_HEADWAY_DEPARTURES_H
#define RAIL_CONFLICT_HEADWAY_DEPARTURES_H

#include "conflict/headway/headways.h"
#include "conflict/headway/line.h"
#include "timetable/trains.h"

extern const Schema DEPARTURES;

typedef struct {
    const Roster *roster;
    const Ids *track_ids; /* NULL if the table names none: it is then one track */
    uint32_t track_count;
    Line *lines;          /* by track */
    const Track **tracks; /* by track: its headways */
    Headways headways;    /* has the scale */
    int64_t origin;       /* the tick that a line's time 0 is reported as */
} Departures;

bool departures_note(const Table *table, const Table *headways, Timescale *scale);

/* `period` is FORM_NONE, or noted on the scale. O(n) in the rows, by radix sorts. The result lives
 * in the table's pool; it is of no use if the table collects faults. */
bool departures_build(Departures *departures, Table *table, Table *headways, const Timescale *scale,
                      Quantity period);

static inline Value departures_track(const Departures *departures, uint32_t track) {
    return departures->track_ids ? ids_value(departures->track_ids, track) : value_null();
}

static inline Value departures_time(const Departures *departures, int64_t time, Shown *buffer) {
    return timescale_time(&departures->headways.scale, departures->origin + time, buffer);
}

static inline Value departures_duration(const Departures *departures, int64_t ticks) {
    return timescale_duration(&departures->headways.scale, (uint64_t)ticks);
}

static inline Value departures_type(const Departures *departures, uint32_t track, uint32_t type) {
    return track_type(&departures->headways, departures->tracks[track], type);
}

/* Narrows departures down to one track, as if the table had no other rows.
 * Empties the other lines, and drops the paths and trains that are then without a departure. With
 * the track NONE that is all of them. O(n). */
bool departures_keep_track(Departures *departures, Pool *pool, uint32_t track);

#endif
