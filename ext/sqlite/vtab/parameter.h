/* What an argument may be, and the parameters that several families of functions share. */
#ifndef RAIL_SQLITE_VTAB_PARAMETER_H
#define RAIL_SQLITE_VTAB_PARAMETER_H

#include "value/quantity.h"

enum { MAX_PARAMETERS = 32 };

typedef enum {
    PARAMETER_GROUP,          /* only_resource or only_track; always the first */
    PARAMETER_TABLE,          /* left out or '', the default table; never NULL */
    PARAMETER_OPTIONAL_TABLE, /* read only if it is given */
    PARAMETER_ID,             /* of a vertex, a train or the like */
    PARAMETER_TIME,
    PARAMETER_DURATION,
    PARAMETER_NUMBER,
    PARAMETER_INTEGER,
    PARAMETER_FLAG,
    PARAMETER_WORD
} ParameterType;

typedef struct {
    const char *name;
    ParameterType type;
    const char *example; /* a value as SQL writes it, for messages */
    Sign sign;
    const char *const *words; /* that a PARAMETER_WORD may be, in any case, ending in NULL */
    const char *(*word_at)(size_t place); /* the same, where no one file has the list */
} Parameter;

/* Whether it names a group, a table or an id. */
static inline bool parameter_is_name(const Parameter *parameter) {
    return parameter->type <= PARAMETER_ID;
}

/* NULL just past the last. */
static inline const char *parameter_word(const Parameter *parameter, size_t place) {
    return parameter->words ? parameter->words[place] : parameter->word_at(place);
}

extern const Parameter ARG_SOURCE, ARG_UNIT, ARG_PERIOD, ARG_FROM_TIME, ARG_TO_TIME, ARG_MAX_ROWS;
extern const Parameter ARG_TIME_LIMIT;
extern const Parameter ARG_SURPLUS; /* refuses any value */

/* Every function with a source has these. call_id() gives the text of `columns` and of
 * `partition_by`, where '' is not the same as leaving it out. */
extern const Parameter ARG_COLUMNS, ARG_TIME_FORMAT, ARG_PARTITION_BY;

/* Reads any argument that is not a name. A flag becomes 0 or 1, a word its place in the list,
 * and a blank value FORM_NONE. */
bool parameter_parse(const Parameter *parameter, Value value, Context *context, Quantity *parsed);

#endif
