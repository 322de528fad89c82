#include "table/schema.h"

#define TIME .type = FIELD_QUANTITY, .measure = MEASURE_TIME
#define DURATION .type = FIELD_QUANTITY, .measure = MEASURE_DURATION
#define NUMBER .type = FIELD_QUANTITY, .measure = MEASURE_NUMBER

static const Field TRAIN_FIELDS[FIELD_COUNT] = {
    [FIELD_TRAIN] = {.name = "train"},
    [FIELD_PATH] = {"path", .need = NEED_NEVER},
    [FIELD_WEIGHT] = {"weight", NUMBER, .sign = SIGN_NOT_NEGATIVE, .need = NEED_NEVER},
    [FIELD_FIXED] = {"fixed", .type = FIELD_FLAG, .need = NEED_NEVER},
    [FIELD_MAX_DELAY] = {"max_delay", DURATION, .sign = SIGN_NOT_NEGATIVE, .need = NEED_NEVER},
    [FIELD_DELAY_COST] = {"delay_cost", NUMBER, .sign = SIGN_NOT_NEGATIVE, .need = NEED_NEVER},
    [FIELD_REQUIRED] = {"required", .type = FIELD_FLAG, .need = NEED_NEVER},
    [FIELD_ROUTE] = {"route", .need = NEED_NEVER},
    [FIELD_VARIANT] = {"variant", .need = NEED_NEVER},
    [FIELD_ALTERNATIVE] = {"alternative", .need = NEED_NEVER},
};

static const Field ALLOCATION_FIELDS[] = {
    [ALLOCATION_RESOURCE] = {.name = "resource"},
    [ALLOCATION_START] = {"start_time", "start", TIME},
    [ALLOCATION_END] = {"end_time", "end", TIME,
                        .not_before = &ALLOCATION_FIELDS[ALLOCATION_START]},
    [ALLOCATION_SHARE_GROUP] = {"share_group", .need = NEED_NEVER},
};

static const Field HEADWAY_FIELDS[] = {
    [HEADWAY_FIRST_TYPE] = {.name = "first_type"},
    [HEADWAY_SECOND_TYPE] = {"second_type", .same_ids_as = &HEADWAY_FIELDS[HEADWAY_FIRST_TYPE]},
    [HEADWAY_HEADWAY] = {"headway", DURATION}, /* its loader checks the sign, and names the types */
    [HEADWAY_TRACK] = {"track", .need = NEED_ALL_OR_NONE},
};

static const Field DEPARTURE_FIELDS[] = {
    [DEPARTURE_TYPE] = {.name = "train_type"},
    [DEPARTURE_TIME] = {"time", TIME},
    [DEPARTURE_TRACK] = {"track", .need = NEED_ALL_OR_NONE},
};

static const Field THREAD_FIELDS[] = {
    {.name = "from_station"},
    {"to_station", .same_ids_as = &THREAD_FIELDS[0]},
    {"dep_time", TIME},
    {"arr_time", TIME, .not_before = &THREAD_FIELDS[2]},
    {"length", NUMBER, .sign = SIGN_POSITIVE},
    {"track", .need = NEED_NEVER},
    {"from_pos", NUMBER, .sign = SIGN_NOT_NEGATIVE, .need = NEED_NEVER},
    {"to_pos", NUMBER, .sign = SIGN_NOT_NEGATIVE, .need = NEED_NEVER},
    {"distance", NUMBER, .sign = SIGN_NOT_NEGATIVE, .need = NEED_NEVER},
};

static const Field PATH_FIELDS[] = {
    [PATH_VERTEX] = {.name = "vertex"},
    [PATH_SEQ] = {"seq", NUMBER, .need = NEED_NEVER},
};

static const Field EDGE_FIELDS[] = {
    {.name = "a"},
    {"b", .same_ids_as = &EDGE_FIELDS[0]},
};

static const Field TERMINAL_FIELDS[] = {
    [TERMINAL_VERTEX] = {.name = "vertex"},
    [TERMINAL_POSITION] = {"position", NUMBER},
};

static const Field VERTEX_FIELDS[] = {
    {.name = "vertex"},
    {"weight", NUMBER, .sign = SIGN_NOT_NEGATIVE, .need = NEED_NEVER},
};

const Schema ALLOCATIONS = {"allocations", ALLOCATION_FIELDS, COUNT_OF(ALLOCATION_FIELDS), true};
const Schema HEADWAYS = {"headways", HEADWAY_FIELDS, COUNT_OF(HEADWAY_FIELDS), false};
const Schema DEPARTURES = {"departures", DEPARTURE_FIELDS, COUNT_OF(DEPARTURE_FIELDS), true};
const Schema THREADS = {"threads", THREAD_FIELDS, COUNT_OF(THREAD_FIELDS), true};
const Schema PATHS = {"paths", PATH_FIELDS, COUNT_OF(PATH_FIELDS), true};
const Schema EDGES = {"edges", EDGE_FIELDS, COUNT_OF(EDGE_FIELDS), false};
const Schema TERMINALS = {"terminals", TERMINAL_FIELDS, COUNT_OF(TERMINAL_FIELDS), false};
const Schema VERTICES = {"vertices", VERTEX_FIELDS, COUNT_OF(VERTEX_FIELDS), false};

const Field *schema_field(const Schema *schema, int field) {
    if (field >= FIELD_TRAIN)
        return schema->has_trains ? &TRAIN_FIELDS[field] : NULL;
    return field < schema->field_count ? &schema->fields[field] : NULL;
}
