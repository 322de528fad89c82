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
    X(COLOURING_FIRST_TURN, 50000, 1000, 2000000000, "ticks of a first turn, besides its passes") \
    X(COLOURING_TURN_PASSES, 100, 0, 100000, "passes over the problem in a first turn") \
    X(COLOURING_SWEEPS, 64, 0, 100000, "further cuts of a period that first fit tries") \
    X(COLOURING_LOCAL_SEARCH, 1, 0, 1, "colouring by the conflict optimiser") \
    X(COLOURING_LOAD_BOUND, 1, 0, 1, "bound from prices on vertices") \
    X(COLOURING_LOAD_PASSES, 40, 1, 10000, "passes of that bound in its first turn") \
    X(COLOURING_LOAD_ROUNDS, 4, 1, 16, "turns of that bound") \
    X(COLOURING_FRACTIONAL_BOUND, 1, 0, 1, "bound from the fractional chromatic number") \
    X(COLOURING_SIMPLEX_GROUPS, 500, 0, 2000, "most trains for column generation") \
    X(COLOURING_SMOOTHING, 80, 0, 99, "percent by which its prices lean to the best") \
    X(COLOURING_PRICING_SHARE, 25, 1, 100, "percent of what is left for one heaviest set") \
    X(COLOURING_BACKTRACKING, 1, 0, 1, "colouring by backtracking") \
    X(COLOURING_FIRST_RESTART, 30, 1, 1000000, "dead ends before it first starts again") \
    X(COLOURING_CLIQUE_SHARE, 33, 0, 90, "percent of its turn for the clique bound") \
    X(COLOURING_BOUND_SHARE, 33, 0, 90, "percent of the rest for trying the lower bound") \
    X(JUNCTION_TWO_SAT, 1, 0, 1, "deciding by 2-SAT, where no method is named") \
    X(JUNCTION_ORDER, 1, 0, 1, "chains of a transitive order, in deciding and for rounds") \
    X(JUNCTION_PACKING, 1, 0, 1, "deciding by the packing solver") \
    X(JUNCTION_RELAXATION_SHARE, 88, 1, 99, "percent of a turn before it is rounded") \
    X(JUNCTION_REFUTER_TURNS, 16, 1, 1000, "turns at once for what proved the last no")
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
