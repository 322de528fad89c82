/* A time, a duration or a plain number, as the user wrote it. */
#ifndef RAIL_VALUE_QUANTITY_H
#define RAIL_VALUE_QUANTITY_H

#include "value/decimal.h"

typedef enum {
    FORM_NONE,     /* the cell is empty, or the argument left out */
    FORM_NUMBER,   /* in the user's unit */
    FORM_CLOCK,    /* H:MM:SS, in seconds */
    FORM_LOCAL,    /* a date and time without an offset, in seconds from 1970 */
    FORM_UTC,      /* a date and time with an offset, in seconds from 1970 */
    FORM_CLOCK_UTC /* H:MM:SS with an offset, in seconds from midnight in UTC */
} Form;

static inline bool form_is_clock(Form form) {
    return form == FORM_CLOCK || form == FORM_CLOCK_UTC;
}

typedef struct {
    Decimal amount;
    Form form;
} Quantity;

typedef enum { MEASURE_NUMBER, MEASURE_DURATION, MEASURE_TIME } Measure;

/* Whether a quantity may be below 0, or 0. */
typedef enum { SIGN_ANY, SIGN_NOT_NEGATIVE, SIGN_POSITIVE } Sign;

/* Reads a value; a blank one gives FORM_NONE. Returns NULL, or the text of a fault. */
const char *quantity_parse(Value value, Measure measure, Sign sign, Quantity *quantity);

FaultCode quantity_fault(const char *problem, Measure measure);

/* The problems that come from the way in which a whole column is written. */
extern const char COMMA_IS_AMBIGUOUS[], POINTS_GROUP_THOUSANDS[], DATE_IS_AMBIGUOUS[];

static inline bool quantity_equal(Quantity a, Quantity b) {
    return a.form == b.form && a.amount.digits == b.amount.digits &&
           a.amount.decimals == b.amount.decimals;
}

/* A number, HH:MM:SS or ISO 8601. Text is written into `buffer`. */
Value quantity_to_value(Quantity quantity, Shown *buffer);

Shown quantity_show(Quantity quantity);

/* "a clock time" and so on, for messages. */
const char *form_name(Form form);

#endif
