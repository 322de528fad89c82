/* What all *_max functions have in common: the arguments of a search, and a row for each train. */
#ifndef RAIL_SQLITE_BIND_CHOICES_H
#define RAIL_SQLITE_BIND_CHOICES_H

#include "choose/explain.h"
#include "sqlite/function.h"

extern const Parameter ARG_METHOD, ARG_EFFORT, ARG_TIME_LIMIT, ARG_SEED, ARG_ALL_REQUIRED;

/* A family with methods of its own declares its own `method`, whose words begin with these. */
#define GENERAL_METHODS                                                                            \
    "auto", "branch_and_bound", "branch_and_cut", "dynamic_program", "local_search"

#define SEARCH_PARAMETERS(method) &(method), &ARG_EFFORT, &ARG_TIME_LIMIT, &ARG_SEED

static inline const char *method_of(const Call *call, const Parameter *method) {
    return method->words[call_integer(call, method, 0)];
}

/* A time limit counts from here, so this comes before the tables are read. */
Solver solver_of(const Call *call);

enum {
    CHOICE_TRAIN,
    CHOICE_PATH,
    CHOICE_WEIGHT,
    CHOICE_CHOSEN,
    CHOICE_BLOCKED_BY,
    CHOICE_STATUS,
    CHOICE_OBJECTIVE,
    CHOICE_UPPER_BOUND,
    CHOICE_SOLVED_BY,
    CHOICE_COLUMN_COUNT
};

#define CHOICE_COLUMNS CHOICE_COLUMNS_OF("train")
#define CHOICE_COLUMNS_OF(train)                                                                   \
    [CHOICE_TRAIN] = {train, COLUMN_ID}, [CHOICE_PATH] = {"path", COLUMN_ID},                      \
    [CHOICE_WEIGHT] = {"weight", COLUMN_NUMBER}, [CHOICE_CHOSEN] = {"chosen", COLUMN_INTEGER},     \
    [CHOICE_BLOCKED_BY] = {"blocked_by", COLUMN_TEXT}, [CHOICE_STATUS] = {"status", COLUMN_TEXT},  \
    [CHOICE_OBJECTIVE] = {"objective", COLUMN_NUMBER},                                             \
    [CHOICE_UPPER_BOUND] = {"upper_bound", COLUMN_NUMBER},                                         \
    [CHOICE_SOLVED_BY] = {"solved_by", COLUMN_TEXT}

/* The state of a scan whose input begins with a Choice. */
typedef struct {
    uint32_t closest; /* the current train's option; NONE until it is asked for */
    Clashes clashes;
} ChoiceScan;

bool choice_next(Scan *scan);
Value choice_cell(Scan *scan, int column);

/* The option that the current row shows. NONE on failure. */
uint32_t choice_shown_option(Scan *scan);

#endif
