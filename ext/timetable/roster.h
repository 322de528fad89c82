/* The trains of a table and their paths. A path is one alternative of a train, which runs at most
 * one. Trains are numbered in the order of their ids, and paths by train and then by id, so that
 * comparing numbers compares ids. */
#ifndef RAIL_TIMETABLE_ROSTER_H
#define RAIL_TIMETABLE_ROSTER_H

#include "value/ids.h"
#include "value/timescale.h"

/* Weights are counted in millionths. */
enum { WEIGHT_DECIMALS = 6, DEFAULT_WEIGHT = 1000000 };

typedef struct {
    int64_t weight;
    uint32_t name; /* in Roster.path_names; NONE for the one path of a train that names none */
    bool fixed;
} Path;

typedef struct {
    Ids trains, path_names;
    uint32_t path_count;
    Path *paths;
    uint32_t *train_of;   /* by path; apart from `paths` because sweeps read nothing else */
    uint32_t *first_path; /* by train, and one more: its paths end where the next train's begin */
    bool *required;       /* by train */

    /* By path, and FORM_NONE where it has none of its own. NULL without such a column. */
    Quantity *max_delay, *delay_cost;
} Roster;

static inline uint32_t roster_train_count(const Roster *roster) {
    return ids_count(&roster->trains);
}

static inline Value roster_train_id(const Roster *roster, uint32_t path) {
    return ids_value(&roster->trains, roster->train_of[path]);
}

static inline Value roster_path_id(const Roster *roster, uint32_t path) {
    return ids_value(&roster->path_names, roster->paths[path].name);
}

/* "train 'A', path '2'", for messages. */
typedef struct {
    char text[2 * sizeof(Shown) + 16];
} PathName;

PathName roster_show_path(const Roster *roster, uint32_t path);

/* Rounds a number to millionths. Returns NULL, or what is wrong and how to mend it. */
const char *weight_from_decimal(Decimal number, int64_t *weight);

/* A time for each train, INT64_MAX until a table lowers it to that train's first. */
int64_t *roster_create_starts(const Roster *roster, Pool *pool);

/* Notes the paths' own max_delay. */
void roster_note_delays(const Roster *roster, Timescale *scale);

static inline Value weight_value(int64_t weight) {
    return decimal_to_value(decimal_make(weight, WEIGHT_DECIMALS));
}

#endif
