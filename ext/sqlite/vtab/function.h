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
#include "sqlite/vtab/call.h"

/* With MAX_PARAMETERS, within the 63 columns whose use SQLite reports one by one. */
enum { MAX_COLUMNS = 24 };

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
    const void *input; /* what `load` returned; other scans may share it */
    void *state;       /* `state_size` bytes: zeroed at first, then kept from start to start */
    uint32_t group;
    uint64_t index; /* of the row that `next` moves to, from 0 in each group */
    Shown buffer;   /* these two are room for the text of one cell; `text` is empty each time */
    Text text;
} Scan;

typedef struct Function {
    const char *name;

    /* Both lists end at the first empty entry. Released functions grow only at the ends. */
    const Parameter *parameters[MAX_PARAMETERS];
    Column columns[MAX_COLUMNS];
    int first_hidden; /* optional: SELECT * leaves out this column and those after it */

    /* Reads the tables, and does the work that all rows share, in the call's pool. NULL on
     * failure. */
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
} Function;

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
