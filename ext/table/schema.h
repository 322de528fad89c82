/* How a family declares a kind of input table. A loader refers to a column by its Field.
 *
 *     const Field STOP_STATION = {"station", .refers_to = &STATION_NAME};
 *     const Field STOP_DWELL = {"dwell", OF_DURATIONS, .need = NEED_NEVER};
 *     const Schema STOPS = {"stops", FIELDS(&STOP_STATION, &STOP_DWELL)}; */
#ifndef RAIL_TABLE_SCHEMA_H
#define RAIL_TABLE_SCHEMA_H

#include "table/batch.h"
#include "value/quantity.h"

typedef enum { FIELD_ID, FIELD_QUANTITY, FIELD_FLAG } FieldType;

#define OF_TIMES .type = FIELD_QUANTITY, .measure = MEASURE_TIME
#define OF_DURATIONS .type = FIELD_QUANTITY, .measure = MEASURE_DURATION
#define OF_NUMBERS .type = FIELD_QUANTITY, .measure = MEASURE_NUMBER

typedef enum {
    NEED_ALWAYS,      /* the column is there, and no cell of it is empty */
    NEED_ALL_OR_NONE, /* a column of ids that may be missing or empty, but not partly empty */
    NEED_NEVER
} Need;

typedef struct Field {
    const char *name;
    const char *alias;
    FieldType type;
    Need need;
    Measure measure;
    Sign sign;
    const struct Field *refers_to;  /* the key whose ids it has, in any table: see keys.h */
    bool may_be_new;                /* an id that the key lacks is then no fault */
    const struct Field *not_before; /* an earlier field; a period lifts this rule */
    const struct Field *instead_of; /* it is read only to catch that one under another name */
} Field;

static inline bool field_is_time(const Field *field) {
    return field->type == FIELD_QUANTITY && field->measure == MEASURE_TIME;
}

/* A list of fields ends in NULL. */
#define FIELDS(...)                                                                                \
    .fields = (const Field *const[]) {                                                             \
        __VA_ARGS__, NULL                                                                          \
    }

struct Table;

/* Fields that several kinds of table have, and that describe the owner of a row, such as its train.
 * The group reads them itself, into the table's `group_state`, and numbers the owners. Its first
 * field is one that every row needs. */
typedef struct {
    const Field *const *fields;
    bool (*begin)(struct Table *table);

    /* `owner` is NONE if the row names none. */
    bool (*read_row)(struct Table *table, uint32_t row, const Value *cells, uint32_t *owner);

    /* The same for a batch, where the first fault ends the reading. Counts each row in `row`. */
    bool (*read_batch)(struct Table *table, uint32_t *row, const Batch *batch, uint32_t *owners);
    bool (*finish)(struct Table *table);
} FieldGroup;

typedef struct {
    const char *name;           /* of the kind, and of its default table */
    const Field *const *fields; /* its own, of which every row needs at least one */
    const FieldGroup *group;    /* or NULL */
    bool has_parts; /* its rows can conflict, so its loader checks its days: see mixed_parts.h */
} Schema;

/* Its own fields, then those of its group, then NULL. */
static inline const Field *schema_field(const Schema *schema, uint32_t place) {
    uint32_t own = 0;
    while (schema->fields[own])
        own++;
    return place < own || !schema->group ? schema->fields[place]
                                         : schema->group->fields[place - own];
}

/* Reads a quantity, or a flag as 0 or 1. Returns NULL, or what is wrong and how to mend it. */
static inline const char *field_parse(const Field *field, Value cell, Quantity *quantity) {
    if (field->type != FIELD_FLAG)
        return quantity_parse(cell, field->measure, field->sign, quantity);
    bool flag = false, is_blank = value_is_blank(cell);
    if (!is_blank && !value_to_flag(cell, &flag))
        return "this is neither yes nor no. Write 1 or 0, true or false, or leave it empty";
    *quantity = (Quantity){{flag, 0}, is_blank ? FORM_NONE : FORM_NUMBER};
    return NULL;
}

#endif
