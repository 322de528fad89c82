/* The typed form: a function declared for one source, whose types its columns then have.
 *
 *     CREATE VIRTUAL TABLE clashes USING conflict_pairs(source = 'fact', keep = 'row_id');
 *
 * It is a Function of its own, made when the table is connected, that loads as the plain one does.
 * typed.c declares it, and typed_rows.c gives its cells. */
#ifndef RAIL_SQLITE_VTAB_TYPED_H
#define RAIL_SQLITE_VTAB_TYPED_H

#include "sqlite/host/type_affinity.h"
#include "sqlite/vtab/input.h"
#include "table/tap.h"

typedef enum { FROM_RESULT, FROM_TIME, FROM_PARTITION, FROM_KEEP, FROM_PART_NAME } ColumnOrigin;

typedef struct {
    ColumnOrigin origin;
    int place;  /* among the plain function's columns, or in the list of its argument */
    int side;   /* of a kept column in a pair: 1 for _b */
    char *type; /* as declared; for sqlite3_free() */
    TypeAffinity affinity;
} TypedColumn;

/* The plain function's columns that lead to a row of the source. -1 stands for none. */
typedef struct {
    int ids[LINEAGE_IDS];
    int time, delay;
} RowReference;

typedef struct TypedTable {
    Function function;
    const Function *plain;
    Host host; /* holds a fault of the declaration, which every query then reports */
    Pool pool;
    const char *schema, *name;
    Value fixed[MAX_PARAMETERS]; /* the declared arguments; NULL where there is none */
    TapRequest request;
    RowReference sides[2];
    TypedColumn columns[MAX_COLUMNS];
    bool is_connecting;
} TypedTable;

/* Whether the words of xConnect are those of a CREATE VIRTUAL TABLE. */
bool typed_is_declared(const Function *function, int count, const char *const *words);

/* As xConnect, but for the sqlite3_vtab itself. */
int typed_connect(const Function *plain, Connection *connection, int count,
                  const char *const *words, TypedTable **result, char **error);
void typed_free(TypedTable *typed);

/* Appends a result column to the statement for sqlite3_declare_vtab(). */
void typed_declare_column(const TypedTable *typed, int column, bool is_hidden, sqlite3_str *sql);

/* The declared type that a column gets from the tables that a tap has seen. */
const char *typed_column_type(const TypedTable *typed, int column, const Tap *tap);

/* Sets those that the declaration gives. */
void typed_preset_arguments(const TypedTable *typed, Arguments *arguments);

/* Before and after the function's `load`. */
bool typed_begin_load(Call *call);
bool typed_end_load(Call *call);

Value typed_cell(Scan *scan, int column);

/* What a filter compares a column's cells by. For a typed table that only narrows the rows down,
 * and SQLite checks them. */
static inline Value filter_key(const Function *function, int column, Value value, Shown *buffer) {
    return function->typed ? equality_key(function->typed->columns[column].affinity, value, buffer)
                           : id_key(value, buffer);
}

/* Whether the cells with that key all have one id, which the key then spells. */
static inline bool filter_key_is_id(const Function *function, Value key) {
    return !function->typed || !key.size || key.bytes[0];
}

#endif
