/* One integer scale for all the times and durations of a call.
 *
 * The algorithms see only ticks. A tick is a power of ten of the user's unit, or of a second where
 * there is text, and is as coarse as the input allows: whole numbers are their own ticks.
 * Note every quantity, fix the scale, then convert. */
#ifndef RAIL_VALUE_TIMESCALE_H
#define RAIL_VALUE_TIMESCALE_H

#include "base/context.h"
#include "base/wide.h"
#include "value/time_format.h"

typedef enum {
    UNIT_NOT_GIVEN,
    UNIT_SECONDS,
    UNIT_MINUTES,
    UNIT_MILLISECONDS,
    UNIT_MICROSECONDS,
    UNIT_NANOSECONDS,
    UNIT_HOURS,
    UNIT_DAYS
} Unit;

/* What `unit` may be, from UNIT_SECONDS on, and then NULL. */
extern const char *const UNIT_WORDS[];

/* What the scale must know about some quantities. Zeroed, it has seen none. */
typedef struct {
    Quantity finest;                       /* has the most decimals */
    Quantity largest_number, largest_text; /* by magnitude */
    int number_decimals;                   /* the most that a number has */
} Extent;

typedef struct {
    Unit unit;
    Form form;             /* of the times, and so of those that come back */
    TimeSpelling spelling; /* table_note() sets it */
    Extent extent;
    int decimals;
    int64_t number_factor; /* 60 where a number is minutes and a tick is part of a second */
    int number_shift;      /* 3 where a number is milliseconds, likewise; at most `decimals` */
} Timescale;

void timescale_note(Timescale *scale, Quantity quantity);

/* False if a number meets text and `unit` does not say what it is, or if 64 bits cannot hold both
 * the largest quantity and the finest. */
bool timescale_fix(Timescale *scale, Context *context);

/* For a quantity that was noted. FORM_NONE gives 0. */
int64_t timescale_ticks(const Timescale *scale, Quantity quantity);

/* A number times 10 to this, times `number_factor`, is its ticks. */
static inline int timescale_number_decimals(const Timescale *scale) {
    return scale->decimals - scale->number_shift;
}

static inline int64_t timescale_unit_ticks(const Timescale *scale) {
    return scale->number_factor * POWERS_OF_TEN[timescale_number_decimals(scale)];
}

/* Whether every noted quantity is its own number of ticks. */
static inline bool timescale_is_plain(const Timescale *scale) {
    return scale->decimals == 0 && scale->number_factor == 1;
}

/* Whether the noted quantities give the same answers whatever others are noted too. These could
 * make it round off decimals, or divide by 60 in other steps. */
bool timescale_is_settled(const Timescale *scale);

/* A time in the form of the input. Text is written into `buffer`. */
Value timescale_time(const Timescale *scale, int64_t ticks, Shown *buffer);

/* A duration as a number, whole where it is. */
Value timescale_duration(const Timescale *scale, uint64_t ticks);

/* Notes a time on a scale that has the form of the table's times, or none if the table is empty.
 * Fails if it cannot be compared with times of that form. */
bool timescale_note_argument(Timescale *scale, const char *name, Quantity time, Context *context);

/* The same for from_time and to_time. */
bool window_ends_note(Timescale *scale, Quantity from, Quantity to, Context *context);

/* A time or a length between two ticks, as where trains cross: a real, or text in `buffer`, rounded
 * to a millisecond or to a tick if that is finer. On a whole tick it is timescale_time(). */
Value fraction_to_value(const Timescale *scale, Ratio ticks, Shown *buffer);

#endif
