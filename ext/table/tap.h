/* Looks on while a call's tables are read, and notes what the reader forgets: the declared types of
 * the columns, the spelling of the times, and the cells of further columns. */
#ifndef RAIL_TABLE_TAP_H
#define RAIL_TABLE_TAP_H

#include "table/lineage.h"
#include "table/partition.h"
#include "value/time_pattern.h"

/* What is wanted of the tables. */
typedef struct {
    ColumnList partition_by, keep;

    /* The columns of `keep` are those of the first table that has the leading field. */
    const char *id_fields[LINEAGE_IDS];
    int either_way; /* as in Lineage */
    bool by_time;   /* the result has a time to tell rows with the same ids apart */
} TapRequest;

typedef struct {
    const Field *field;
    const char *type; /* empty if it has none */
    bool is_in_source;
} DeclaredField;

/* Starts zeroed but for its first three fields. */
typedef struct Tap {
    Pool *pool;
    const TapRequest *request;
    bool reads_no_rows;

    bool has_source;             /* it has been read to its end */
    ARRAY(DeclaredField) fields; /* in the order of the reading */
    ColumnList partition_types, kept_types;
    TimePattern times; /* of the source */
    Lineage lineage;   /* its pool is NULL until a table has the leading field */
} Tap;

typedef struct {
    Source source; /* first, so that its run() finds the rest */
    Source *inner;
    Table *table;
    const Pass *pass;
    bool has_run, has_lineage;
} TappedSource;

/* The source to read, in `room`. */
Source *tap_begin(Table *table, Source *source, TappedSource *room);

/* Once the table is read. */
bool tap_end(TappedSource *room);

#endif
