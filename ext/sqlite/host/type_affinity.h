/* Type affinity, by SQLite's rules. It counts on a value having that of its column. */
#ifndef RAIL_SQLITE_HOST_TYPE_AFFINITY_H
#define RAIL_SQLITE_HOST_TYPE_AFFINITY_H

#include "value/value.h"

typedef enum {
    AFFINITY_NONE,
    AFFINITY_TEXT,
    AFFINITY_INTEGER,
    AFFINITY_NUMERIC,
    AFFINITY_REAL
} TypeAffinity;

/* Of a declared type. ANY has none, as in the strict tables that it is meant for. */
TypeAffinity type_affinity_of(const char *type);

const char *type_affinity_name(TypeAffinity affinity);

Value type_affinity_convert(TypeAffinity affinity, Value value, Shown *buffer);

/* The value as a column would store it. Text may be written into `buffer`. */
static inline Value type_affinity_apply(TypeAffinity affinity, Value value, Shown *buffer) {
    bool suits =
        value.type == VALUE_TEXT
            ? affinity <= AFFINITY_TEXT
            : value.type == VALUE_INTEGER && affinity != AFFINITY_TEXT && affinity != AFFINITY_REAL;
    return suits ? value : type_affinity_convert(affinity, value, buffer);
}

/* Text that is the same for a cell of such a column and for any value that SQL can find equal to
 * it. NULL for NULL. Where the column can hold 7 as '7', '07' and '7.0', the key of a number begins
 * with a zero byte; any other key is the value as text. */
Value equality_key(TypeAffinity affinity, Value value, Shown *buffer);

#endif
