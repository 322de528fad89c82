#include "value/decimal.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/integers.h"
#include "base/text.h"

enum { MAX_EXPONENT = 9999 };

/* Below this, every integer is a double. */
#define EXACT_DOUBLES ((uint64_t)1 << 53)

const int64_t POWERS_OF_TEN[MAX_DECIMALS + 1] = {
    1,
    10,
    100,
    1000,
    10000,
    100000,
    1000000,
    10000000,
    100000000,
    1000000000,
    10000000000,
    100000000000,
    1000000000000,
    10000000000000,
    100000000000000,
    1000000000000000,
    10000000000000000,
    100000000000000000,
    1000000000000000000,
};

Decimal decimal_make(int64_t digits, int decimals) {
    for (; decimals > 0 && digits % 10 == 0; decimals--)
        digits /= 10;
    return (Decimal){digits, decimals};
}

/* A number while it is read: digits * 10^exponent, and the first digit that did not fit. */
typedef struct {
    const char *at, *end;
    bool negative;
    uint64_t digits;
    int64_t exponent;
    int dropped; /* -1 while all fit */
} DigitReader;

static bool read_sign(DigitReader *reading) {
    if (reading->at == reading->end || (*reading->at != '-' && *reading->at != '+'))
        return false;
    return *reading->at++ == '-';
}

static uint64_t most_digits(const DigitReader *reading) {
    return (uint64_t)INT64_MAX + reading->negative;
}

static size_t read_digits(DigitReader *reading, bool after_point) {
    const char *first = reading->at;
    for (; reading->at < reading->end && is_digit(*reading->at); reading->at++) {
        unsigned digit = (unsigned)(*reading->at - '0');
        if (reading->dropped < 0 && reading->digits <= (most_digits(reading) - digit) / 10) {
            reading->digits = reading->digits * 10 + digit;
            reading->exponent -= after_point;
            continue;
        }
        if (reading->dropped < 0)
            reading->dropped = (int)digit;
        reading->exponent += !after_point;
    }
    return (size_t)(reading->at - first);
}

static bool read_exponent(DigitReader *reading) {
    if (reading->at == reading->end || to_lower(*reading->at) != 'e')
        return true;
    reading->at++;
    bool negative = read_sign(reading);
    const char *first = reading->at;
    int64_t exponent = 0;
    for (; reading->at < reading->end && is_digit(*reading->at); reading->at++)
        exponent = least(exponent * 10 + (*reading->at - '0'), MAX_EXPONENT);
    reading->exponent += negative ? -exponent : exponent;
    return reading->at > first;
}

static NumberResult finish_reading(DigitReader *reading, Decimal *decimal) {
    for (; reading->exponent > 0 && reading->digits; reading->exponent--) {
        if (reading->dropped >= 0 || reading->digits > most_digits(reading) / 10)
            return NUMBER_TOO_LARGE;
        reading->digits *= 10;
    }
    for (; reading->exponent < -MAX_DECIMALS; reading->exponent++) {
        reading->dropped = (int)(reading->digits % 10);
        reading->digits /= 10;
    }
    if (reading->dropped > 0 && reading->exponent == 0)
        return NUMBER_TOO_LARGE; /* no room for any of its decimals */
    if (reading->dropped >= 5 && reading->digits < most_digits(reading))
        reading->digits++;
    int64_t digits = reading->negative && reading->digits ? -(int64_t)(reading->digits - 1) - 1
                                                          : (int64_t)reading->digits;
    *decimal = decimal_make(digits, (int)greatest(-reading->exponent, 0));
    return NUMBER_OK;
}

NumberResult decimal_parse(const char *bytes, size_t size, Decimal *decimal) {
    DigitReader reading = {.at = bytes, .end = bytes + size, .dropped = -1};
    reading.negative = read_sign(&reading);
    const char *first = reading.at;
    size_t whole = read_digits(&reading, false), fraction = 0;
    if (reading.at < reading.end && (*reading.at == '.' || *reading.at == ',')) {
        bool comma = *reading.at++ == ',';
        fraction = read_digits(&reading, true);
        bool like_thousands = whole >= 1 && whole <= 3 && *first != '0' && fraction == 3;
        if (comma && like_thousands && reading.at == reading.end)
            return NUMBER_AMBIGUOUS;
    }
    if (!(whole + fraction) || !read_exponent(&reading) || reading.at != reading.end)
        return NUMBER_INVALID;
    return finish_reading(&reading, decimal);
}

/* For reals of 16 or 17 digits. The C library writes and reads them in one locale, whichever. */
static bool from_long_real(double real, Decimal *decimal) {
    char text[40];
    int size = snprintf(text, sizeof text, "%.15e", real);
    if (strtod(text, NULL) != real)
        size = snprintf(text, sizeof text, "%.16e", real);
    return decimal_parse(text, (size_t)size, decimal) == NUMBER_OK;
}

bool decimal_from_real(double real, Decimal *decimal) {
    if (!(real >= -0x1p63 && real < 0x1p63))
        return false;
    *decimal = (Decimal){(int64_t)real, 0};
    if ((double)decimal->digits == real)
        return true;
    for (int decimals = 1; decimals <= MAX_DECIMALS; decimals++) {
        double power = (double)POWERS_OF_TEN[decimals], scaled = real * power;
        if (scaled >= 1e15 || scaled <= -1e15)
            break;
        int64_t digits = (int64_t)(scaled < 0 ? scaled - 0.5 : scaled + 0.5);
        if ((double)digits / power == real) {
            *decimal = decimal_make(digits, decimals);
            return true;
        }
    }
    return from_long_real(real, decimal);
}

double decimal_to_real(Decimal decimal) {
    if (magnitude(decimal.digits) < EXACT_DOUBLES)
        return (double)decimal.digits / (double)POWERS_OF_TEN[decimal.decimals];
    char text[40];
    (void)snprintf(text, sizeof text, "%" PRId64 "e-%d", decimal.digits, decimal.decimals);
    return strtod(text, NULL);
}

Value decimal_to_value(Decimal decimal) {
    return decimal.decimals ? value_real(decimal_to_real(decimal)) : value_integer(decimal.digits);
}

bool decimal_rescale(Decimal decimal, int decimals, int64_t *units) {
    if (decimals >= decimal.decimals)
        return checked_multiply(decimal.digits, POWERS_OF_TEN[decimals - decimal.decimals], units);
    int64_t power = POWERS_OF_TEN[decimal.decimals - decimals], rest = decimal.digits % power;
    *units = decimal.digits / power + (2 * rest >= power) - (2 * rest <= -power);
    return true;
}

int decimal_compare(Decimal a, Decimal b) {
    if (a.decimals == b.decimals)
        return order_of(a.digits, b.digits);
    int64_t a_power = POWERS_OF_TEN[a.decimals], b_power = POWERS_OF_TEN[b.decimals];
    int whole = order_of(a.digits / a_power, b.digits / b_power);
    return whole ? whole
                 : order_of(a.digits % a_power * POWERS_OF_TEN[MAX_DECIMALS - a.decimals],
                            b.digits % b_power * POWERS_OF_TEN[MAX_DECIMALS - b.decimals]);
}

size_t decimal_format(Decimal decimal, char *text) {
    char digits[DECIMAL_TEXT_SIZE];
    char *end = digits + sizeof digits, *at = end;
    uint64_t rest = magnitude(decimal.digits);
    for (int place = 0; rest || place <= decimal.decimals; place++, rest /= 10) {
        if (place && place == decimal.decimals)
            *--at = '.';
        *--at = (char)('0' + rest % 10);
    }
    if (decimal.digits < 0)
        *--at = '-';
    size_t size = (size_t)(end - at);
    memcpy(text, at, size);
    text[size] = '\0';
    return size;
}

/* Numbers as spreadsheets show them: with their thousands separated, or a typographic minus. */
enum { GROUP_DIGITS = 3, LONGEST_NUMBER = 80 };

static const char MINUS_SIGN[] = "\xe2\x88\x92";

/* Space, no-break space, narrow no-break space, thin space, and two apostrophes. */
static const char *const MARKS[] = {
    " ", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89", "'", "\xe2\x80\x99", ",", "."};

static bool take_prefix(Value *text, const char *prefix) {
    size_t size = strlen(prefix);
    if (text->size < size || memcmp(text->bytes, prefix, size) != 0)
        return false;
    *text = value_text(text->bytes + size, text->size - size);
    return true;
}

static uint32_t count_digits(Value text) {
    uint32_t count = 0;
    while (count < text.size && is_digit(text.bytes[count]))
        count++;
    return count;
}

static bool begins_with_first_group(Value text) {
    uint32_t count = count_digits(text);
    return count >= 1 && count <= GROUP_DIGITS && text.bytes[0] != '0';
}

static bool take_group_mark(Value *text, const char *mark) {
    Value rest = *text;
    if (!take_prefix(&rest, mark) || count_digits(rest) != GROUP_DIGITS)
        return false;
    *text = rest;
    return true;
}

typedef struct {
    char bytes[LONGEST_NUMBER];
    size_t size;
} Plain;

static void move_bytes(Value *text, uint32_t count, Plain *plain) {
    memcpy(plain->bytes + plain->size, text->bytes, count);
    plain->size += count;
    *text = value_text(text->bytes + count, text->size - count);
}

/* Moves the whole part, and returns the mark between its groups, or NULL if there is only one. */
static const char *move_groups(Value *text, Plain *plain) {
    bool may_have_groups = begins_with_first_group(*text);
    move_bytes(text, count_digits(*text), plain);
    for (size_t i = 0; may_have_groups && i < COUNT_OF(MARKS); i++) {
        size_t before = plain->size;
        while (take_group_mark(text, MARKS[i]))
            move_bytes(text, GROUP_DIGITS, plain);
        if (plain->size > before)
            return MARKS[i];
    }
    return NULL;
}

static NumberResult parse_after_sign(Value text, Plain *plain, Decimal *decimal) {
    if (grouped_could_be_decimals(text, ','))
        return NUMBER_INVALID;
    const char *mark = grouped_could_be_decimals(text, '.') ? NULL : move_groups(&text, plain);
    if (mark && text.size && text.bytes[0] == mark[0])
        return NUMBER_INVALID;
    move_bytes(&text, text.size, plain);
    NumberResult result = decimal_parse(plain->bytes, plain->size, decimal);
    return result == NUMBER_OK && mark && mark[0] == '.' ? NUMBER_AMBIGUOUS : result;
}

NumberResult grouped_parse(Value text, Decimal *decimal) {
    if (text.size > LONGEST_NUMBER)
        return NUMBER_INVALID;
    Plain plain = {"-", 0};
    plain.size = take_prefix(&text, "-") || take_prefix(&text, MINUS_SIGN);
    return parse_after_sign(text, &plain, decimal);
}

bool grouped_could_be_decimals(Value text, char mark) {
    take_prefix(&text, "-");
    uint32_t whole = count_digits(text);
    return begins_with_first_group(text) && text.size == whole + 1 + GROUP_DIGITS &&
           text.bytes[whole] == mark &&
           count_digits(value_text(text.bytes + whole + 1, GROUP_DIGITS)) == GROUP_DIGITS;
}
