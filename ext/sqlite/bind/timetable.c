/* timetable_conflicts, and the tables of a timetable for rail_check.
 *
 *     SELECT kind, station, train_a, train_b FROM timetable_conflicts WHERE headway = 180; */
#include "conflict/timetable/conflicts.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/timetable_input.h"

static const void *load_timetable(Call *call) {
    TimetableOptions options = timetable_options_of(call);
    options.skips_terms = true;
    return read_timetable(call, &options);
}

typedef struct {
    ConflictFinder *finder;
    const TimetableConflict *conflict;
} TimetableConflictScan;

static bool start_conflicts(Scan *scan) {
    TimetableConflictScan *state = scan->state;
    state->finder = conflict_finder_create(&scan->of_group, scan->input);
    return state->finder != NULL;
}

static bool next_conflict(Scan *scan) {
    TimetableConflictScan *state = scan->state;
    state->conflict = conflict_finder_next(state->finder);
    return state->conflict != NULL;
}

enum {
    FOUND_KIND,
    FOUND_STATION,
    FOUND_TO_STATION,
    FOUND_TRACK,
    FOUND_TRAIN_A,
    FOUND_TRAIN_B,
    FOUND_TIME,
    FOUND_SHORTFALL
};

static Value train_cell(const Timetable *timetable, uint32_t call) {
    return timetable_train_id(timetable, call == NONE ? NONE : timetable->calls[call].train);
}

static Value conflict_cell(Scan *scan, int column) {
    const Timetable *timetable = scan->input;
    const TimetableConflict *conflict = ((const TimetableConflictScan *)scan->state)->conflict;
    switch (column) {
    case FOUND_KIND:
        return value_string(timetable_conflict_name(conflict->kind));
    case FOUND_STATION:
        return ids_value(timetable->stations, conflict->station);
    case FOUND_TO_STATION:
        return ids_value(timetable->stations, conflict->to_station);
    case FOUND_TRACK:
        return conflict->to_station != NONE && conflict->track != NONE
                   ? value_integer(conflict->track)
                   : timetable_platform_id(timetable, conflict->track);
    case FOUND_TRAIN_A:
        return train_cell(timetable, conflict->a);
    case FOUND_TRAIN_B:
        return train_cell(timetable, conflict->b);
    case FOUND_TIME:
        return timetable_time(timetable, conflict->time, &scan->buffer);
    default:
        return conflict->shortfall ? timetable_duration(timetable, conflict->shortfall)
                                   : value_null();
    }
}

static const Function TIMETABLE_CONFLICTS = {
    .name = "timetable_conflicts",
    .parameters = {TIMETABLE_PARAMETERS, &ARG_PERIOD},
    .columns =
        {
            [FOUND_KIND] = {"kind", COLUMN_TEXT},
            [FOUND_STATION] = {"station", COLUMN_ID},
            [FOUND_TO_STATION] = {"to_station", COLUMN_ID},
            [FOUND_TRACK] = {"track", COLUMN_ID},
            [FOUND_TRAIN_A] = {"train_a", COLUMN_ID},
            [FOUND_TRAIN_B] = {"train_b", COLUMN_ID},
            [FOUND_TIME] = {"time", COLUMN_ANY},
            [FOUND_SHORTFALL] = {"shortfall", COLUMN_NUMBER},
        },
    .load = load_timetable,
    .state_size = sizeof(TimetableConflictScan),
    .start = start_conflicts,
    .next = next_conflict,
    .cell = conflict_cell,
};

static const void *check_calls(Call *call) {
    return check_timetable_table(call, TABLE_OF_CALLS);
}

static const void *check_sections(Call *call) {
    return check_timetable_table(call, TABLE_OF_SECTIONS);
}

static const void *check_platforms(Call *call) {
    return check_timetable_table(call, TABLE_OF_PLATFORMS);
}

static const void *check_links(Call *call) {
    return check_timetable_table(call, TABLE_OF_LINKS);
}

static const void *check_closures(Call *call) {
    return check_timetable_table(call, TABLE_OF_CLOSURES);
}

static const void *check_delays(Call *call) {
    return check_timetable_table(call, TABLE_OF_DELAYS);
}

const Family TIMETABLE_FAMILY = {
    .functions = {&TIMETABLE_CONFLICTS, &RESCHEDULE, &DELAY_SIMULATE},
    .tables = {{&TIMETABLE_SCHEMAS[TABLE_OF_CALLS], check_calls, .has_common_name = true},
               {&TIMETABLE_SCHEMAS[TABLE_OF_SECTIONS], check_sections, .has_common_name = true},
               {&TIMETABLE_SCHEMAS[TABLE_OF_PLATFORMS], check_platforms, .has_common_name = true},
               {&TIMETABLE_SCHEMAS[TABLE_OF_LINKS], check_links, .has_common_name = true},
               {&TIMETABLE_SCHEMAS[TABLE_OF_CLOSURES], check_closures, .has_common_name = true},
               {&TIMETABLE_SCHEMAS[TABLE_OF_DELAYS], check_delays, .has_common_name = true}},
};
