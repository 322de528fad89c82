/* Times that cannot be told from numbers, such as 0858 and 8.58, and so need `time_format`. */
#ifndef RAIL_VALUE_TIME_FORMAT_H
#define RAIL_VALUE_TIME_FORMAT_H

#include "value/quantity.h"

typedef enum {
    TIME_FORMAT_NOT_GIVEN,
    TIME_HHMM,
    TIME_HHMMSS,
    TIME_DATE_TO_MINUTE,
    TIME_DATE_TO_SECOND,
    TIME_DATE_TO_EITHER,
    TIME_H_DOT_MM,
    TIME_DAY_FRACTION,
    TIME_NUMBER,
    TIME_HHMM_IMPLIED /* by a half minute; only text of four digits is read so, and none written */
} TimeFormat;

/* What `time_format` may be, from TIME_HHMM on, and then NULL. */
extern const char *const TIME_FORMAT_WORDS[];

/* How a table writes its times, and so how times come back. Zeroed, in the usual forms. */
typedef struct {
    TimeFormat format;
    bool is_text; /* '0858', and not 858 */
} TimeSpelling;

/* Whether it turns numbers into other times. */
static inline bool time_format_converts(TimeFormat format) {
    return format != TIME_FORMAT_NOT_GIVEN && format != TIME_NUMBER;
}

/* Reads a time as quantity_parse() does, and then what is a number in the format. */
const char *time_format_parse(TimeFormat format, Value value, Quantity *time);

/* Turns a number into the time that it stands for. False if it stands for none. */
bool time_format_convert(TimeFormat format, Quantity *time);

/* The spelling of a table whose first time is `cell`. */
TimeSpelling time_spelling_of(TimeFormat format, Value cell);

/* A time that the format cannot hold, as 8:58:10 in HHMM, comes in its usual form, which is read
 * back under any format. Text is written into `buffer`. */
Value time_spell(TimeSpelling spelling, Quantity time, Shown *buffer);

/* The size of text of four or six digits that could be HHMM or HHMMSS. Otherwise 0. */
uint32_t time_clock_digits(Value cell);

#endif
