/* Exact decimal numbers, so that 0.1 + 0.2 is 0.3 and a 64-bit integer keeps every digit.
 * Nothing here depends on the host's locale. */
#ifndef RAIL_VALUE_DECIMAL_H
#define RAIL_VALUE_DECIMAL_H

#include "value/value.h"

enum { MAX_DECIMALS = 18, DECIMAL_TEXT_SIZE = 24 };

/* digits / 10^decimals, with no more decimals than it needs. */
typedef struct {
    int64_t digits;
    int decimals;
} Decimal;

typedef enum {
    NUMBER_OK,
    NUMBER_INVALID,
    NUMBER_AMBIGUOUS, /* 1,200 */
    NUMBER_TOO_LARGE
} NumberResult;

extern const int64_t POWERS_OF_TEN[MAX_DECIMALS + 1];

/* Drops the zeros at the end of the decimals. */
Decimal decimal_make(int64_t digits, int decimals);

/* Reads a sign, digits, a decimal point or comma, and an exponent. Decimals past the 64 bits, or
 * past MAX_DECIMALS, are rounded off. */
NumberResult decimal_parse(const char *bytes, size_t size, Decimal *decimal);

/* The shortest decimal that gives the real back. False if it is past 64 bits, or no number. */
bool decimal_from_real(double real, Decimal *decimal);

/* The nearest real. */
double decimal_to_real(Decimal decimal);

/* An integer where the number is whole, and a real otherwise. */
Value decimal_to_value(Decimal decimal);

/* The same for a quotient, with a divisor above 0. */
static inline Value quotient_to_value(int64_t dividend, int64_t divisor) {
    return dividend % divisor ? value_real((double)dividend / (double)divisor)
                              : value_integer(dividend / divisor);
}

/* The number in units of 10^-decimals, rounded half away from zero. False if that is too large. */
bool decimal_rescale(Decimal decimal, int decimals, int64_t *units);

int decimal_compare(Decimal a, Decimal b);

/* Writes at most DECIMAL_TEXT_SIZE bytes, the zero included, and returns the length. */
size_t decimal_format(Decimal decimal, char *text);

/* Reads trimmed text that decimal_parse() refused: 1 200,5 or 1'200.5 or 1,200,000. Groups between
 * points give NUMBER_AMBIGUOUS, because 1.200 in the next row would pass for 1.2. */
NumberResult grouped_parse(Value text, Decimal *decimal);

/* Whether the text is like 1.200, where `mark` may separate either thousands or decimals. */
bool grouped_could_be_decimals(Value text, char mark);

#endif
