/* The six schemas, and the steps that make a timetable of them. */
#include "table/keys.h"
#include "timetable/load/loader.h"

#define MAY_LACK .need = NEED_NEVER
#define A_DURATION OF_DURATIONS, .sign = SIGN_NOT_NEGATIVE, MAY_LACK
#define A_PRICE OF_NUMBERS, .sign = SIGN_NOT_NEGATIVE, MAY_LACK
#define ABOVE_ZERO OF_NUMBERS, .sign = SIGN_POSITIVE, MAY_LACK
#define A_FLAG .type = FIELD_FLAG, MAY_LACK

/* An alias is spelled as names are compared: without underscores. */
const Field CALL_TRAIN = {.name = "train"};
const Field CALL_STATION = {.name = "station"};
const Field CALL_ARRIVAL = {"arrival", "arrivaltime", OF_TIMES, MAY_LACK};
const Field CALL_DEPARTURE = {"departure", "departuretime", OF_TIMES, MAY_LACK};
const Field CALL_SEQ = {"seq", OF_NUMBERS, MAY_LACK};
const Field CALL_PLATFORM = {"platform", MAY_LACK};
const Field CALL_TRACK = {"track", MAY_LACK};
const Field CALL_STOP = {"stop", A_FLAG};
const Field CALL_MIN_RUN = {"min_run", A_DURATION};
const Field CALL_MIN_DWELL = {"min_dwell", A_DURATION};
const Field CALL_DELAY_COST = {"delay_cost", A_PRICE};
const Field CALL_CANCEL_COST = {"cancel_cost", A_PRICE};
const Field CALL_FIXED = {"fixed", A_FLAG};
const Field CALL_TRAIN_TYPE = {"train_type", MAY_LACK};
const Field CALL_EVERY = {"every", OF_DURATIONS, .sign = SIGN_POSITIVE, MAY_LACK};
const Field CALL_CANCELLED = {"cancelled", A_FLAG};

const Field SECTION_FROM = {"from_station", .refers_to = &CALL_STATION, .may_be_new = true};
const Field SECTION_TO = {"to_station", .refers_to = &CALL_STATION, .may_be_new = true};
const Field SECTION_TRACKS = {"tracks", ABOVE_ZERO};
const Field SECTION_HEADWAY = {"headway", A_DURATION};
const Field SECTION_LENGTH = {"length", ABOVE_ZERO};
const Field SECTION_WRONG_TRACK_COST = {"wrong_track_cost", A_PRICE};

const Field PLATFORM_STATION = {"station", .refers_to = &CALL_STATION, .may_be_new = true};
const Field PLATFORM_NAME = {"platform", .refers_to = &CALL_PLATFORM, .may_be_new = true};

const Field LINK_FROM_TRAIN = {"from_train", .refers_to = &CALL_TRAIN};
const Field LINK_TO_TRAIN = {"to_train", .refers_to = &CALL_TRAIN};
const Field LINK_STATION = {"station", .refers_to = &CALL_STATION};
const Field LINK_KIND = {.name = "kind"};
const Field LINK_MIN_TIME = {"min_time", A_DURATION};
const Field LINK_BREAK_COST = {"break_cost", A_PRICE};
const Field LINK_TO_STATION = {"to_station", .refers_to = &CALL_STATION, MAY_LACK};

const Field CLOSURE_STATION = {"station", "fromstation", .refers_to = &CALL_STATION};
const Field CLOSURE_START = {"start_time", "start", OF_TIMES};
const Field CLOSURE_END = {"end_time", "end", OF_TIMES, .not_before = &CLOSURE_START};
const Field CLOSURE_TO_STATION = {"to_station", .refers_to = &CALL_STATION, MAY_LACK};
const Field CLOSURE_TRACK = {"track", "platform", MAY_LACK};

const Field LATE_TRAIN = {"train", .refers_to = &CALL_TRAIN};
const Field LATE_STATION = {"station", .refers_to = &CALL_STATION};
const Field LATE_DELAY = {"delay", OF_DURATIONS, .sign = SIGN_NOT_NEGATIVE};

const Schema TIMETABLE_SCHEMAS[TIMETABLE_TABLE_COUNT] = {
    {"timetable",
     FIELDS(&CALL_TRAIN, &CALL_STATION, &CALL_ARRIVAL, &CALL_DEPARTURE, &CALL_SEQ, &CALL_PLATFORM,
            &CALL_TRACK, &CALL_STOP, &CALL_MIN_RUN, &CALL_MIN_DWELL, &CALL_DELAY_COST,
            &CALL_CANCEL_COST, &CALL_FIXED, &CALL_TRAIN_TYPE, &CALL_EVERY, &CALL_CANCELLED),
     .has_parts = true},
    {"sections",
     FIELDS(&SECTION_FROM, &SECTION_TO, &SECTION_TRACKS, &SECTION_HEADWAY, &SECTION_LENGTH,
            &SECTION_WRONG_TRACK_COST),
     .has_parts = true},
    {"platforms", FIELDS(&PLATFORM_STATION, &PLATFORM_NAME), .has_parts = true},
    {"links",
     FIELDS(&LINK_FROM_TRAIN, &LINK_TO_TRAIN, &LINK_STATION, &LINK_KIND, &LINK_MIN_TIME,
            &LINK_BREAK_COST, &LINK_TO_STATION),
     .has_parts = true},
    {"closures",
     FIELDS(&CLOSURE_STATION, &CLOSURE_START, &CLOSURE_END, &CLOSURE_TO_STATION, &CLOSURE_TRACK),
     .has_parts = true},
    {"delays", FIELDS(&LATE_TRAIN, &LATE_STATION, &LATE_DELAY), .has_parts = true},
};

Value cell_as_read(const Table *table, const Field *field, uint32_t index, Shown *buffer) {
    const TableColumn *column = table_column(table, field);
    return field->type == FIELD_ID ? ids_value(column->names, cell_id(table, field, index))
                                   : quantity_to_value(column_quantity(column, index), buffer);
}

static bool check_has_times(const Table *calls) {
    if (table_has(calls, &CALL_ARRIVAL) || table_has(calls, &CALL_DEPARTURE) || !calls->count)
        return true;
    table_fault(calls, FAULT_MISSING_COLUMN, NO_ROW, NO_FIELD, value_null(),
                "there is no column arrival and no column departure" HINT
                "Add one, or name yours as in {columns =} 'departure = time'");
    return false;
}

/* Where the calls are absent, only the columns that refer to a key have its ids. */
static const Ids *names_of(Table *const *linked, size_t count, const Field *key) {
    for (size_t i = 1; i < count; i++)
        for (const TableColumn *column = linked[i]->columns; column < linked[i]->columns_end;
             column++)
            if (column->field->refers_to == key)
                return column->names;
    return table_column(linked[0], key)->names;
}

static bool check_parts(const TimetableLoader *loader) {
    static const Field *const trains[TIMETABLE_TABLE_COUNT] = {
        [TABLE_OF_LINKS] = &LINK_FROM_TRAIN, [TABLE_OF_DELAYS] = &LATE_TRAIN};
    const Table *calls = &loader->tables[TABLE_OF_CALLS];
    TrainParts *parts = &loader->result->parts;
    bool ok = train_parts_keep(parts, calls, &CALL_TRAIN);
    for (int i = TABLE_OF_CALLS + 1; ok && i < TIMETABLE_TABLE_COUNT; i++)
        ok = train_parts_check_table(parts, calls, &loader->tables[i], trains[i]);
    return ok;
}

static bool link_tables(TimetableLoader *loader) {
    Table *linked[TIMETABLE_TABLE_COUNT], *calls = &loader->tables[TABLE_OF_CALLS];
    size_t count = 0;
    for (int i = 0; i < TIMETABLE_TABLE_COUNT; i++)
        if (i == TABLE_OF_CALLS || loader->tables[i].count)
            linked[count++] = &loader->tables[i];
    if (!keys_link(linked, count))
        return false;
    loader->result->train_names = table_column(calls, &CALL_TRAIN)->names;
    loader->result->train_types = table_column(calls, &CALL_TRAIN_TYPE)->names;
    loader->result->stations = names_of(linked, count, &CALL_STATION);
    loader->result->platform_names = names_of(linked, count, &CALL_PLATFORM);
    return calls->faults || calls->is_absent || check_parts(loader);
}

static bool report_unused(const Table *table, const Field *field, const bool *is_used) {
    for (uint32_t i = 0; table->faults && i < table->count; i++) {
        uint32_t station = cell_id(table, field, i);
        if (station != NONE && !is_used[station] &&
            !CELL_FAULT(table, FAULT_UNKNOWN_ID, i, field,
                        "no train calls at this station or passes it" HINT
                        "Correct its name, unless that is meant"))
            return false;
    }
    return true;
}

/* A network may be larger than its timetable, so this is only said where faults are collected. */
static bool report_unused_stations(const TimetableLoader *loader) {
    const Timetable *timetable = loader->result;
    const Table *sections = &loader->tables[TABLE_OF_SECTIONS];
    const Table *platforms = &loader->tables[TABLE_OF_PLATFORMS];
    if (loader->tables[TABLE_OF_CALLS].is_absent || (!sections->faults && !platforms->faults))
        return true;
    bool *is_used = pool_zeroed(loader->scratch, ids_count(timetable->stations), sizeof *is_used);
    for (uint32_t i = 0; is_used && i < timetable->call_count; i++)
        is_used[timetable->calls[i].station] = true;
    return is_used && report_unused(sections, &SECTION_FROM, is_used) &&
           report_unused(sections, &SECTION_TO, is_used) &&
           report_unused(platforms, &PLATFORM_STATION, is_used);
}

bool timetable_build(Timetable *timetable, Table tables[TIMETABLE_TABLE_COUNT],
                     const TimetableOptions *options) {
    Table *calls = &tables[TABLE_OF_CALLS];
    TimetableLoader loader = {timetable,
                              tables,
                              options,
                              calls->pool,
                              &calls->scratch,
                              calls->pool->context,
                              .pairs.pool = &calls->scratch};
    *timetable = (Timetable){0};
    return check_has_times(calls) && link_tables(&loader) && loader_scale_timetable(&loader) &&
           loader_add_network(&loader) && loader_add_trains(&loader) && loader_add_links(&loader) &&
           loader_add_closures(&loader) && loader_add_delays(&loader) &&
           loader_pick_tracks(&loader) && report_unused_stations(&loader);
}
