/* What all *_max functions have in common: a row for each train. */
#ifndef RAIL_SQLITE_BIND_SOLUTION_ROWS_H
#define RAIL_SQLITE_BIND_SOLUTION_ROWS_H

#include "select/solution.h"
#include "sqlite/bind/search.h"

extern const Parameter ARG_ALL_REQUIRED;

enum {
    SOLUTION_TRAIN,
    SOLUTION_PATH,
    SOLUTION_WEIGHT,
    SOLUTION_CHOSEN,
    SOLUTION_BLOCKED_BY,
    SOLUTION_STATUS,
    SOLUTION_OBJECTIVE,
    SOLUTION_UPPER_BOUND,
    SOLUTION_SOLVED_BY,
    SOLUTION_COLUMN_COUNT
};

#define SOLUTION_COLUMNS SOLUTION_COLUMNS_OF("train")
#define SOLUTION_COLUMNS_OF(train)                                                                 \
    [SOLUTION_TRAIN] = {train, COLUMN_ID}, [SOLUTION_PATH] = {"path", COLUMN_ID},                  \
    [SOLUTION_WEIGHT] = {"weight", COLUMN_NUMBER}, [SOLUTION_CHOSEN] = {"chosen", COLUMN_INTEGER}, \
    [SOLUTION_BLOCKED_BY] = {"blocked_by", COLUMN_TEXT},                                           \
    [SOLUTION_STATUS] = {"status", COLUMN_TEXT},                                                   \
    [SOLUTION_OBJECTIVE] = {"objective", COLUMN_NUMBER},                                           \
    [SOLUTION_UPPER_BOUND] = {"upper_bound", COLUMN_NUMBER},                                       \
    [SOLUTION_SOLVED_BY] = {"solved_by", COLUMN_TEXT}

/* The state of a scan whose input begins with a Solution. */
typedef struct {
    uint32_t closest; /* the current train's option; NONE until it is asked for */
    Clashes clashes;
} SolutionScan;

bool solution_next(Scan *scan);
Value solution_cell(Scan *scan, int column);

/* The option that the current row shows. NONE on failure. */
uint32_t solution_shown_option(Scan *scan);

#endif
