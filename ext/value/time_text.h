/* Times and durations as text: clock times, ISO 8601, DD.MM.YYYY and dates in words. */
#ifndef RAIL_VALUE_TIME_TEXT_H
#define RAIL_VALUE_TIME_TEXT_H

#include "value/quantity.h"

/* Whether the text begins like HH:MM, and so cannot be a number. */
static inline bool time_text_is_plain_clock(Value text) {
    return text.size > 2 && text.bytes[2] == ':';
}

/* Both read trimmed text. When they fail, they replace `problem` if they know a better reason. */
bool time_text_parse(Value text, Quantity *time, const char **problem);
bool duration_text_parse(Value text, Quantity *duration, const char **problem);

/* Writes HH:MM:SS or ISO 8601, with decimals if there are any, and returns the length. */
size_t time_text_format(Quantity time, Shown *shown);

#endif
