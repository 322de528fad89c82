/* Learns how a table spells its times, and spells others alike: 8:05, 01.03.2027 08:05, or
 * 2027-03-01 08:05:00+01:00.
 *
 * The first time gives the pattern. A time that the pattern would spell otherwise is remembered, so
 * that each time of the table comes back as the text that it was. */
#ifndef RAIL_VALUE_TIME_PATTERN_H
#define RAIL_VALUE_TIME_PATTERN_H

#include "base/intern.h"
#include "value/quantity.h"

enum { PATTERN_SIZE = 64, PATTERN_NUMBERS = 7, PATTERN_SHAPES = 4 };

/* One number of a time. */
typedef struct {
    char unit; /* one of YMDhms, or f for the decimals */
    char before[3];
    int width; /* at least */
} PatternNumber;

/* Texts that differ only in the bits outside `mask`, which are those of digits. */
typedef struct {
    uint32_t size;
    char text[PATTERN_SIZE], mask[PATTERN_SIZE];
} PatternShape;

/* Starts zeroed but for its pool. */
typedef struct {
    Pool *pool;
    ValueType type; /* of the first time */
    Form form;
    bool is_usual;  /* the pattern is the spelling that quantity_to_value() has */
    bool has_space; /* or it is that with a space for its T, as SQL writes it */
    bool has_leading_zero;
    int count; /* 0 if there is no pattern */
    PatternNumber numbers[PATTERN_NUMBERS];
    char suffix[PATTERN_SIZE];
    int64_t offset; /* from UTC, in seconds */

    int shape_count; /* of texts that the pattern spells rightly */
    PatternShape shapes[PATTERN_SHAPES];
    Interner seen, instants;
    ARRAY(Value) exceptions; /* by instant */
} TimePattern;

/* Takes `count` cells that are `stride` apart. Those that are no times are passed over. */
bool time_pattern_learn(TimePattern *pattern, const Value *cells, size_t stride, size_t count);

/* Spells a time that is in its usual form. Text may be written into `buffer`, which may hold it. */
Value time_pattern_spell(const TimePattern *pattern, Value time, Shown *buffer);

#endif
