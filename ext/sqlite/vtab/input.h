/* A function's input, loaded once and shared by the scans of one statement. */
#ifndef RAIL_SQLITE_VTAB_INPUT_H
#define RAIL_SQLITE_VTAB_INPUT_H

#include "sqlite/vtab/arguments.h"

struct Call {
    const Function *function;
    const Arguments *arguments; /* only while the function loads */
    struct Input *input;
    struct Part *part; /* or NULL */
    struct Tap *tap;   /* for a typed table */
    bool must_be_whole;
    Faults *faults, *notes;
    Renames renames;
    Quantity parsed[MAX_PARAMETERS];
};

typedef struct Input {
    Call call;
    Host host;
    Pool pool;
    int users;
    uint64_t serial; /* unlike its address, never that of a later one */
    Text signature;
    Value group; /* the key of the only group that it has, or NULL if it has all */
    uint64_t max_rows;
    const char *file_kind; /* see call_file_kind() */
    const void *data;      /* what the function's `load` returned */
    struct Parts *parts;   /* with partition_by; they then have the data */
} Input;

/* Runs the function's `load`, with what the common arguments say about reading. */
const void *call_load(Call *call);

/* Before a table is read, and after. */
void call_begin_reading(const Call *call, const Parameter *parameter, Table *table);
bool call_end_reading(Call *call, const Table *table);

void call_set_quantity(Call *call, const Parameter *parameter, Quantity quantity);

/* NULL only if there is no memory for the Input itself. Otherwise its host tells how it went.
 * Unless it must be whole, it may have only the group that the arguments ask for. */
Input *input_load(const Function *function, const Arguments *arguments, Connection *connection,
                  bool must_be_whole);

/* Whether it was loaded with these arguments. */
bool input_is_for(const Input *input, const Arguments *arguments);

/* The same, and that it has the groups which they ask for. */
bool input_serves(const Input *input, const Arguments *arguments);

void input_release(Input *input);

/* Fails, showing the right call, if the argument that picks a group names a table. */
bool input_refuse_table_as_group(Host *host, const Function *function, const Arguments *arguments);

#endif
