/* How a table-valued function is declared. The virtual-table layer does the rest: it passes and
 * checks the arguments, loads the input once for a whole join, filters ids and reports errors.
 *
 *     const Function VDP_PAIRS = {
 *         .name = "vdp_pairs",
 *         .parameters = {&ARG_SOURCE},
 *         .columns = {{"train_a", COLUMN_ID}, {"train_b", COLUMN_ID}},
 *         .load = load_routes, .next = next_pair, .cell = pair_cell,
 *     }; */
#ifndef RAIL_SQLITE_VTAB_FUNCTION_H
#define RAIL_SQLITE_VTAB_FUNCTION_H

#include "base/text.h"
#include "sqlite/vtab/parameter.h"
#include "table/csv/file.h"
#include "table/table.h"

/* One call of a function, as its `load` sees it: the arguments, checked already, and the tables
 * that they name. A parameter that the function does not declare counts as left out. */
typedef struct Call Call;

/* Holds the input for as long as any scan needs it. */
Pool *call_pool(const Call *call);

const char *call_function_name(const Call *call);

bool call_has(const Call *call, const Parameter *parameter);

/* FORM_NONE if it is left out. */
Quantity call_quantity(const Call *call, const Parameter *parameter);

/* An integer, a flag, or the place of a word in its list. */
int64_t call_integer(const Call *call, const Parameter *parameter, int64_t if_left_out);

/* NULL if it is left out. Its text lasts only while the function loads. */
Value call_id(const Call *call, const Parameter *parameter);

Unit call_unit(const Call *call);

/* The name that a table argument gives: NULL for the default table and for a query. */
const char *call_table_name(const Call *call, const Parameter *parameter);

/* The file that an argument gives by rail_file(), in the call's pool. NULL on failure. */
const CsvFile *call_open_file(Call *call, const Parameter *parameter);

/* The name of the kind of table that the source holds: NULL if it is no file, empty if unknown. */
const char *call_file_kind(Call *call);

/* For a function without `groups` whose first parameter picks one: its number among `ids`, which
 * may be NULL, or else NONE. Fails if it names a table instead. */
bool call_pick_group(Call *call, const Ids *ids, uint32_t *group);

/* From now on the faults of the source are collected, and what is built from it is of no use. */
void call_collect_faults(Call *call, Faults *faults);

/* Likewise for what is only suspect in the source, and the columns that are taken. */
void call_collect_notes(Call *call, Faults *notes);

/* Reads the table that an argument names. The default is the name of the table's schema. */
bool call_read(Call *call, const Parameter *parameter, Table *table);

/* The same for a table whose times wrap around if the call has a period. */
bool call_read_periodic(Call *call, const Parameter *parameter, Table *table);

/* The same for a table that is read if it is named, or if the default one exists. Otherwise it
 * `is_absent`, and has no rows. Its schema has no group. */
bool call_read_if_exists(Call *call, const Parameter *parameter, Table *table);

/* For a table of trains whose `field` has the function's groups. If the call asks for just one, and
 * an index finds it, this reads its rows as seek_read() does, and the input serves no other. */
bool call_read_group(Call *call, const Parameter *parameter, const Field *field, Table *table);

/* Where that is false, or the rows will not do: forgets them and their faults, so that the whole
 * table can be read. False after any other failure. */
bool call_forget_group(Call *call);

/* With MAX_PARAMETERS, within the 63 columns whose use SQLite reports one by one. */
enum { MAX_COLUMNS = 31 };

enum { MAX_LATER_PARAMETERS = 4 };

/* A listing of cliques can be exponential in its input, so it stops here unless told otherwise. */
enum { MAX_LISTED_ROWS = 100000000 };

typedef enum {
    COLUMN_ANY, /* a time, or whatever the input had */
    COLUMN_ID,  /* `=` compares it as the reader compares ids */
    COLUMN_KEY, /* an integer that results are joined on */
    COLUMN_INTEGER,
    COLUMN_NUMBER,
    COLUMN_TEXT
} ColumnType;

typedef struct {
    const char *name;
    ColumnType type;
} Column;

/* One walk over the result. Its failures go into its pool's context. */
typedef struct {
    Pool *pool;
    Pool of_group;     /* emptied at each start, since a join starts again and again */
    const Call *call;  /* only for its quantities and integers */
    const void *input; /* what `load` returned; other scans may share it */
    void *state;       /* `state_size` bytes: zeroed at first, then kept from start to start */
    uint32_t group;
    uint64_t index; /* of the row that `next` moves to, from 0 in each group */
    Shown buffer;   /* these two are room for the text of one cell; `text` is empty each time */
    Text text;
} Scan;

typedef struct Function {
    const char *name;

    /* The lists end at the first empty entry. A function with ARG_SOURCE gets the common arguments
     * after its `parameters`, so one that is added after a release goes into `later_parameters`. */
    const Parameter *parameters[MAX_PARAMETERS];
    const Parameter *later_parameters[MAX_LATER_PARAMETERS];
    bool is_timeless; /* its tables have no times, so it takes no `unit` */
    Column columns[MAX_COLUMNS];
    int first_hidden; /* optional: SELECT * leaves out this column and those after it */
    int part_column;  /* set by function_complete(); -1 if there is none */

    /* Reads the tables, and does the work that all rows share, in the call's pool. NULL on
     * failure. With partition_by it runs for each part, on any thread: it must reach the host only
     * through its Call. */
    const void *(*load)(Call *call);

    /* Optional. The result comes in a group for each of these ids (resources, tracks), which
     * `group_column` shows and the first parameter picks from. Without any there is one group, 0.
     */
    const Ids *(*groups)(const void *input);
    int group_column;

    size_t state_size;
    bool (*start)(Scan *scan); /* optional; goes to before the first row of the scan's group */
    bool (*next)(Scan *scan);  /* false at the end of the group, or on failure */
    Value (*cell)(Scan *scan, int column); /* called only for the columns that are asked for */
    void (*release)(Scan *scan);           /* optional; frees what is not in the scan's pool */

    uint64_t max_rows; /* the default of ARG_MAX_ROWS; 0 is no limit */

    const struct TypedTable *typed; /* NULL unless it is the function of such a table */
} Function;

/* The function as SQL sees it, with all its arguments in `parameters`. After its own come those of
 * unit, columns, time_format and partition_by that it does not declare, and then its later ones. */
Function function_complete(const Function *declared);

static inline int function_parameter_count(const Function *function) {
    int count = 0;
    while (count < MAX_PARAMETERS && function->parameters[count])
        count++;
    return count;
}

static inline int function_column_count(const Function *function) {
    int count = 0;
    while (count < MAX_COLUMNS && function->columns[count].name)
        count++;
    return count;
}

/* We number the result columns and then the parameters. SQLite gives the values in a call's
 * brackets to the hidden columns in their order, so it has the parameters before the hidden
 * results. */
static inline int function_column_at(const Function *function, int declared) {
    if (!function->first_hidden || declared < function->first_hidden)
        return declared;
    int parameter_count = function_parameter_count(function);
    return declared < function->first_hidden + parameter_count
               ? declared - function->first_hidden + function_column_count(function)
               : declared - parameter_count;
}

#endif
