/* The one table reader: turns a source's rows into checked columns of numbers.
 *
 *     Table table = table_create(&PATHS, pool);
 *     bool ok = table_read(&table, source) && routes_build(&routes, &table);
 *     table_release(&table);
 *
 * The ids and the roster go into `pool` and outlast the table; its columns do not. */
#ifndef RAIL_TABLE_TABLE_H
#define RAIL_TABLE_TABLE_H

#include "table/faults.h"
#include "table/packed.h"
#include "table/schema.h"
#include "table/source.h"
#include "timetable/roster.h"
#include "value/timescale.h"

enum { MAX_ROWS = 100000000 };

/* A quantity's form and decimals in one byte. 0 is an empty cell. */
typedef uint8_t Tag;

static inline Tag tag_of(Quantity quantity) {
    return (Tag)((unsigned)quantity.form << 5 | (unsigned)quantity.amount.decimals);
}

static inline Quantity tagged(int64_t digits, Tag tag) {
    return (Quantity){{digits, tag & 31}, (Form)(tag >> 5)};
}

/* One of a kind's own fields, by row. The arrays are NULL if the source has no such column. */
typedef struct {
    Ids *names;      /* of an id field; there even if the column is not */
    uint32_t *ids;   /* in the order of the ids; NONE for an empty cell */
    int64_t *digits; /* of a quantity field; ticks after table_to_ticks() */
    Tag *tags;
} TableColumn;

typedef struct Table {
    const Schema *schema;
    Pool *pool;
    Faults *faults;        /* set it to collect faults instead of failing at the first */
    struct Trains *trains; /* set it to share one roster with other tables: see trains.h */
    bool wraps;            /* set it if time is a circle, where an end may come before its start */
    bool packs_times;      /* set it if the table goes to nothing but lazy holds: see packed.h */

    Shown name;
    uint32_t count; /* rows kept */
    TableColumn columns[MAX_OWN_FIELDS];
    Roster *roster; /* these two if the kind has trains */
    uint32_t *paths;
    Form time_form; /* that all its times share */
    Packed packed;

    Pool scratch;
    uint32_t capacity;                   /* of the columns */
    uint32_t source_column[FIELD_COUNT]; /* NONE if the source has none for the field */
    const char *column_name[FIELD_COUNT];
    Indices skipped; /* for each row that was not kept, how many were kept before it */
} Table;

Table table_create(const Schema *schema, Pool *pool);
bool table_read(Table *table, Source *source);
void table_release(Table *table);

/* Gives a column the table's capacity. */
bool table_resize_column(Table *table, TableColumn *column);

static inline bool table_has(const Table *table, int field) {
    return table->source_column[field] != NONE;
}

/* FORM_NONE for an empty cell, and for a faulty one when faults are collected. */
static inline Quantity table_quantity(const Table *table, int field, uint32_t index) {
    const TableColumn *column = &table->columns[field];
    return column->tags ? tagged(column->digits[index], column->tags[index]) : tagged(0, 0);
}

/* Notes a quantity field on a scale; and, once that is fixed, turns its digits into ticks. */
bool table_note(const Table *table, int field, Timescale *scale);
bool table_to_ticks(Table *table, int field, const Timescale *scale);

/* Fixes a scale. If it cannot be, that is a fault of the whole table, and the result is false even
 * where faults are collected. */
bool table_fix_scale(const Table *table, Timescale *scale);

/* The row of the source that a kept row came from. */
uint32_t table_row(const Table *table, uint32_t index);

/* Reports a fault, in a row of the source or NO_ROW, and in a field or NO_FIELD. Returns true if
 * faults are collected, so that the caller goes on. */
enum { NO_FIELD = -1 };
bool table_fault(const Table *table, uint32_t row, int field, Value value, const char *format, ...)
    PRINTF_LIKE(5, 6);

#endif
