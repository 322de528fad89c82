/* The one table of what can be tuned or switched off in the searches. A call changes rows of it by
 * `search_options = 'tabucol = 0, long_turn = 1000'`, and `rail_options` lists it. No value within
 * a range makes an answer or a bound wrong. */
#ifndef RAIL_SEARCH_OPTIONS_H
#define RAIL_SEARCH_OPTIONS_H

#include "value/value.h"

/* clang-format off */
/* name, default, least, most, meaning. */
#define SEARCH_OPTIONS(X) \
    /* The portfolio */ \
    X(LONG_TURN, 50000000, 1000, 2000000000, "ticks from which turns grow slowly") \
    X(LONG_TURN_GROWTH, 25, 1, 100, "percent by which a long turn grows") \
    /* Packing */ \
    \
    /* Colouring */ \
    X(COLOURING_LOCAL_SEARCH, 1, 0, 1, "colouring by local search") \
    X(COLOURING_BACKTRACKING, 1, 0, 1, "colouring by backtracking")
/* clang-format on */

#define OPTION_NUMBER(name, usual, least, most, meaning) OPTION_##name,
typedef enum { NO_OPTION, SEARCH_OPTIONS(OPTION_NUMBER) OPTION_COUNT } SearchOption;

typedef struct {
    const char *name; /* in upper case */
    int32_t usual, least, most;
    const char *meaning;
} OptionRow;

extern const OptionRow OPTION_TABLE[OPTION_COUNT];

/* Zeroed, they are the defaults. */
typedef struct {
    int32_t change[OPTION_COUNT];
} SearchOptions;

/* The name of an option or a counter as users see it, in lower case. */
Value search_name_show(const char *name, Shown *buffer);

/* Reads `name = value`, with commas between several. */
bool search_options_parse(SearchOptions *options, const char *text, size_t size, Context *context);

#endif
