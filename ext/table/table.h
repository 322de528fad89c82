/* The one table reader: turns a source's rows into checked columns of numbers.
 *
 *     Table table = table_create(&PATHS, pool);
 *     bool ok = table_read(&table, source) && routes_build(&routes, &table);
 *     table_release(&table);
 *
 * The ids go into `pool` and outlast the table; its cells do not. */
#ifndef RAIL_TABLE_TABLE_H
#define RAIL_TABLE_TABLE_H

#include "table/faults.h"
#include "table/packed.h"
#include "table/renames.h"
#include "table/schema.h"
#include "table/source.h"
#include "value/ids.h"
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

/* One field of a table. Its arrays are by row; they are NULL if the source has no such column, and
 * in a field of the group. */
typedef struct TableColumn {
    const Field *field;
    uint32_t source;    /* its place among the source's columns, or NONE */
    const char *name;   /* that it has there */
    Ids *names;         /* of an id field; there even if the column is not */
    bool borrows_names; /* from an earlier column */
    bool is_renamed;    /* `columns` has chosen its source, or none */
    bool is_joined;     /* from several; its `source` is then past the source's own columns */
    uint32_t *ids;      /* in the order of the ids; NONE for an empty cell */
    int64_t *digits;    /* of a quantity or a flag; ticks after table_to_ticks() */
    Tag *tags;
    struct TableColumn *start; /* that it must not be before, if the source has that */
} TableColumn;

/* What a call says about all its tables. Zeroed, it says nothing. */
typedef struct {
    Renames renames;
    TimeFormat time_format;
    bool mixes_parts; /* rows of different days or scenarios are meant to meet */
    struct Tap *tap;  /* set it to have the reading looked on: see tap.h */
    bool is_source;   /* the table is the call's first, which has all that `renames` names */
    Faults *notes;    /* set it to collect what is only suspect, and which columns were taken */
} ReadOptions;

/* The columns that tell days and scenarios apart: see mixed_parts.h. */
enum { PART_COLUMN_COUNT = 4 };

typedef struct Table {
    const Schema *schema;
    Pool *pool;
    Faults *faults;    /* set it to collect faults instead of failing at the first */
    void *group_state; /* set it to share it with other tables, if the group allows that */
    bool wraps;        /* set it if time is a circle, where an end may come before its start */
    bool packs_times;  /* set it if the loader can take packed times: see packed.h */
    ReadOptions options;

    Shown name;
    bool is_file;
    bool is_absent; /* it stands, without rows, for a table that need not exist and does not */
    uint32_t count; /* rows kept */
    TableColumn *columns, *group_columns, *columns_end; /* in the order of schema_field() */
    uint32_t *owners;                                   /* by row, if the schema has a group */
    Form time_form;                                     /* that all its times share */
    TimeSpelling spelling;
    bool has_clock_digits; /* each of its times is text that could be HHMM or HHMMSS */
    TableColumn part_columns[PART_COLUMN_COUNT];
    ARRAY(const char *)
    further_names; /* of other columns that are read: joined, kept, or split by */
    Packed packed;

    Pool scratch;
    uint32_t capacity;   /* of the columns */
    Indices skipped;     /* for each row that was not kept, how many were kept before it */
    Indices source_rows; /* if it reads only some rows of its source: their numbers there */
} Table;

Table table_create(const Schema *schema, Pool *pool);
bool table_read(Table *table, Source *source);
void table_release(Table *table);

/* Gives a table its columns and no rows. That is the first step of table_read(), and the only one
 * for a table that is absent. */
bool table_create_columns(Table *table);

/* Gives a column the table's capacity. */
bool table_resize_column(Table *table, TableColumn *column);

/* The field must be one of the schema's. This is a search, to be kept out of hot loops. */
static inline TableColumn *table_column(const Table *table, const Field *field) {
    TableColumn *column = table->columns;
    while (column->field != field)
        column++;
    return column;
}

static inline bool table_has(const Table *table, const Field *field) {
    return table_column(table, field)->source != NONE;
}

static inline void column_renumber(const Table *table, TableColumn *column,
                                   const uint32_t *new_id) {
    uint32_t *ids = column->ids;
    for (uint32_t i = 0, count = ids ? table->count : 0; i < count; i++)
        ids[i] = ids[i] == NONE ? NONE : new_id[ids[i]];
}

/* FORM_NONE for an empty cell, and for a faulty one when faults are collected. */
static inline Quantity column_quantity(const TableColumn *column, uint32_t index) {
    return column->tags ? tagged(column->digits[index], column->tags[index]) : tagged(0, 0);
}

static inline Quantity table_quantity(const Table *table, const Field *field, uint32_t index) {
    return column_quantity(table_column(table, field), index);
}

/* Notes a quantity field on a scale; and, once that is fixed, turns its digits into ticks. */
bool table_note(const Table *table, const Field *field, Timescale *scale);
bool table_to_ticks(Table *table, const Field *field, const Timescale *scale);

/* Fixes a scale. If it cannot be, that is a fault of the whole table, and the result is false even
 * where faults are collected. */
bool table_fix_scale(const Table *table, Timescale *scale);

/* Turns the argument `period` into ticks, 0 if it is left out. Fails unless they are 1 to `most`.
 */
bool table_period(const Table *table, const Timescale *scale, Quantity period, int64_t most,
                  int64_t *ticks);

static inline bool table_has_faults(const Table *table) {
    return table->faults && table->faults->list.count;
}

/* The names of the source's columns that fields are read from, by place, and then NULL. */
const char *table_read_column(const Table *table, size_t place);

/* The row of the source that a kept row came from. */
uint32_t table_row(const Table *table, uint32_t index);

/* The number that a user knows a row by, which differs where the table is a part of its source.
 * table_fault() sees to that, also for the rows in its text that are not "of table" another. */
static inline uint32_t table_shown_row(const Table *table, uint32_t row) {
    return row != NO_ROW && row <= table->source_rows.count ? table->source_rows.at[row - 1] : row;
}

/* Reports a fault, in a row of the source or NO_ROW, and in a field or NO_FIELD. Returns true if
 * faults are collected, so that the caller goes on. */
#define NO_FIELD ((const Field *)NULL)
bool table_fault(const Table *table, FaultCode code, uint32_t row, const Field *field, Value value,
                 const char *format, ...) PRINTF_LIKE(6, 7);

#endif
