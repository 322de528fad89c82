/* Times and durations as text: clock times, counts of days, ISO 8601, DD.MM.YYYY and dates in
 * words. */
#ifndef RAIL_VALUE_TIME_TEXT_H
#define RAIL_VALUE_TIME_TEXT_H

#include <stdbool.h>
#include <stdint.h>

#include "value/quantity.h"

/* Whether the text begins like HH:MM, and so cannot be a number. */
static inline bool time_text_is_plain_clock(Value text) {
    return text.size > 2 && text.bytes[2] == ':';
}

/* Both read trimmed text. When they fail, they replace `problem` if they know a better reason. */
bool time_text_parse(Value text, Quantity *time, const char **problem);
bool duration_text_parse(Value text, Quantity *duration, const char **problem);

/* Reads only 0858H and the like, which tell that a bare 0858 beside them is a clock time too. */
bool time_text_parse_half_minute(Value text, Quantity *time);

/* Writes HH:MM:SS or ISO 8601, with decimals if there are any, and returns the length. */
size_t time_text_format(Quantity time, Shown *shown);

/* The Gregorian calendar, counted in days from 1970-01-01. */
enum { SECONDS_PER_MINUTE = 60, SECONDS_PER_HOUR = 3600, SECONDS_PER_DAY = 86400 };

typedef struct {
    int64_t year, month, day;
} Date;

bool date_exists(Date date);
int64_t date_to_days(Date date);
Date date_from_days(int64_t days);

#endif
