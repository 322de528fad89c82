/* The kinds of input table, and the fields that each has. */
#ifndef RAIL_TABLE_SCHEMA_H
#define RAIL_TABLE_SCHEMA_H

#include "value/quantity.h"

typedef enum { FIELD_ID, FIELD_QUANTITY, FIELD_FLAG } FieldType;

typedef enum {
    NEED_ALWAYS,      /* the column is there, and no cell of it is empty */
    NEED_ALL_OR_NONE, /* the column may be missing or empty, but not partly empty */
    NEED_NEVER
} Need;

typedef struct Field {
    const char *name;
    const char *alias;
    FieldType type;
    Need need;
    Measure measure;
    Sign sign;
    const struct Field *same_ids_as; /* an earlier field that names the same things */
    const struct Field *not_before;  /* an earlier field; a period lifts this rule */
} Field;

/* A kind's own fields are numbered from 0. Those that describe trains and paths follow. */
enum {
    MAX_OWN_FIELDS = 9,
    FIELD_TRAIN = MAX_OWN_FIELDS,
    FIELD_PATH,
    FIELD_WEIGHT,
    FIELD_FIXED,
    FIELD_MAX_DELAY,
    FIELD_DELAY_COST,
    FIELD_REQUIRED,
    FIELD_ROUTE, /* these three are read only to catch a path column under another name */
    FIELD_VARIANT,
    FIELD_ALTERNATIVE,
    FIELD_COUNT
};

typedef struct {
    const char *name; /* of the kind, and of its default table */
    const Field *fields;
    int field_count;
    bool has_trains;
} Schema;

enum { ALLOCATION_RESOURCE, ALLOCATION_START, ALLOCATION_END, ALLOCATION_SHARE_GROUP };
enum { HEADWAY_FIRST_TYPE, HEADWAY_SECOND_TYPE, HEADWAY_HEADWAY, HEADWAY_TRACK };
enum { DEPARTURE_TYPE, DEPARTURE_TIME, DEPARTURE_TRACK };
enum { PATH_VERTEX, PATH_SEQ };
enum { TERMINAL_VERTEX, TERMINAL_POSITION };

extern const Schema ALLOCATIONS, HEADWAYS, DEPARTURES, THREADS, PATHS, EDGES, TERMINALS, VERTICES;

/* NULL if the kind has no field of that number. */
const Field *schema_field(const Schema *schema, int field);

#endif
