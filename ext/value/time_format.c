#include "value/time_format.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/integers.h"
#include "base/text.h"
#include "value/time_text.h"

const char *const TIME_FORMAT_WORDS[] = {"HHMM",           "HHMMSS",           "YYYYMMDDHHMM",
                                         "YYYYMMDDHHMMSS", "YYYYMMDDHHMM[SS]", "H.MM",
                                         "day_fraction",   "number",           NULL};

enum {
    DIGITS_TO_MINUTE = 12,
    DIGITS_TO_SECOND = 14,
    DIGITS_OF_CLOCK = 6,
    MILLISECOND_DECIMALS = 3
};

/* Below these, all the products here fit in 64 bits, and a real keeps the milliseconds. */
#define MAX_CLOCK_DIGITS INT64_C(10000000000)
#define MAX_DAYS 1e7

static bool seconds_of_digits(int64_t hhmmss, int64_t *seconds) {
    *seconds =
        hhmmss / 10000 * SECONDS_PER_HOUR + hhmmss / 100 % 100 * SECONDS_PER_MINUTE + hhmmss % 100;
    return magnitude(hhmmss / 100 % 100) < 60 && magnitude(hhmmss % 100) < 60;
}

static int64_t digits_of_seconds(int64_t seconds) {
    return seconds / SECONDS_PER_HOUR * 10000 + seconds / SECONDS_PER_MINUTE % 60 * 100 +
           seconds % 60;
}

/* `shift` is the power of ten that makes HHMMSS of the number. */
static bool convert_clock(Quantity *time, int most_decimals, int shift) {
    Decimal number = time->amount;
    *time = (Quantity){.form = FORM_CLOCK};
    return number.decimals <= most_decimals && magnitude(number.digits) < MAX_CLOCK_DIGITS &&
           seconds_of_digits(number.digits * POWERS_OF_TEN[shift - number.decimals],
                             &time->amount.digits);
}

static bool has_digits(int64_t number, int count) {
    return number >= POWERS_OF_TEN[count - 1] && number < POWERS_OF_TEN[count];
}

static bool convert_date(Quantity *time) {
    int64_t digits = time->amount.digits, seconds;
    digits *= has_digits(digits, DIGITS_TO_MINUTE) ? 100 : 1;
    int64_t day = digits / POWERS_OF_TEN[DIGITS_OF_CLOCK];
    Date date = {day / 10000, day / 100 % 100, day % 100};
    if (time->amount.decimals || !has_digits(digits, DIGITS_TO_SECOND) || !date_exists(date) ||
        !seconds_of_digits(digits % POWERS_OF_TEN[DIGITS_OF_CLOCK], &seconds) ||
        seconds > SECONDS_PER_DAY)
        return false;
    *time = (Quantity){{date_to_days(date) * SECONDS_PER_DAY + seconds, 0}, FORM_LOCAL};
    return true;
}

static int64_t nearest(double real) {
    return (int64_t)(real < 0 ? real - 0.5 : real + 0.5);
}

/* Few times are exact as a share of a day. One that is a whole second as far as its decimals tell
 * is taken for that, so that holds which touch still do; any other is rounded to a millisecond. */
static bool convert_days(Quantity *time) {
    double days = decimal_to_real(time->amount), seconds = days * SECONDS_PER_DAY;
    if (days <= -MAX_DAYS || days >= MAX_DAYS)
        return false;
    double doubt = SECONDS_PER_DAY / (double)POWERS_OF_TEN[time->amount.decimals];
    double off = seconds - (double)nearest(seconds);
    *time = (Quantity){off > -doubt && off < doubt
                           ? (Decimal){nearest(seconds), 0}
                           : decimal_make(nearest(seconds * 1000), MILLISECOND_DECIMALS),
                       FORM_CLOCK};
    return true;
}

bool time_format_convert(TimeFormat format, Quantity *time) {
    switch (format) {
    case TIME_HHMM:
    case TIME_HHMM_IMPLIED:
        return convert_clock(time, 0, 2);
    case TIME_HHMMSS:
        return convert_clock(time, 0, 0);
    case TIME_H_DOT_MM:
        return convert_clock(time, 2, 4);
    case TIME_DAY_FRACTION:
        return convert_days(time);
    case TIME_DATE_TO_MINUTE:
    case TIME_DATE_TO_SECOND:
    case TIME_DATE_TO_EITHER:
        return convert_date(time);
    default:
        return true;
    }
}

static const char *misfit(TimeFormat format) {
    switch (format) {
    case TIME_HHMM:
        return "this is not a time in the format HHMM" HINT "Write one such as 0858";
    case TIME_HHMMSS:
        return "this is not a time in the format HHMMSS" HINT "Write one such as 085830";
    case TIME_H_DOT_MM:
        return "this is not a time in the format H.MM" HINT "Write one such as 8.58";
    case TIME_DAY_FRACTION:
        return "this is too large for a number of days" HINT "Write one such as 0.375 for 9:00";
    default:
        return "this is not a time in the format YYYYMMDDHHMM[SS]" HINT
               "Write one such as 202703040858";
    }
}

const char *time_format_parse(TimeFormat format, Value value, Quantity *time) {
    const char *problem = quantity_parse(value, MEASURE_TIME, SIGN_ANY, time);
    if (problem || time->form != FORM_NUMBER ||
        (format == TIME_HHMM_IMPLIED && time_clock_digits(value) != 4))
        return problem;
    return time_format_convert(format, time) ? NULL : misfit(format);
}

TimeSpelling time_spelling_of(TimeFormat format, Value cell) {
    Quantity number;
    if (format == TIME_DATE_TO_EITHER)
        format = !quantity_parse(cell, MEASURE_NUMBER, SIGN_ANY, &number) &&
                         has_digits(number.amount.digits, DIGITS_TO_MINUTE)
                     ? TIME_DATE_TO_MINUTE
                     : TIME_DATE_TO_SECOND;
    return (TimeSpelling){format, cell.type == VALUE_TEXT};
}

static Value spell_digits(int64_t digits, int width, const char *mark, bool as_text,
                          Shown *buffer) {
    if (!as_text)
        return value_integer(digits);
    (void)snprintf(buffer->text, sizeof buffer->text, "%s%0*" PRIu64 "%s", digits < 0 ? "-" : "",
                   width, magnitude(digits), mark);
    return value_string(buffer->text);
}

static Value spell_with_point(int64_t hhmm, bool as_text, Shown *buffer) {
    if (!as_text)
        return value_real(decimal_to_real(decimal_make(hhmm, 2)));
    (void)snprintf(buffer->text, sizeof buffer->text, "%s%" PRIu64 ".%02" PRIu64,
                   hhmm < 0 ? "-" : "", magnitude(hhmm) / 100, magnitude(hhmm) % 100);
    return value_string(buffer->text);
}

/* This and the next give NULL if the format cannot hold the time. */
static Value spell_clock(TimeSpelling spelling, int64_t seconds, Shown *buffer) {
    if (magnitude(seconds) >= MAX_CLOCK_DIGITS / 4)
        return value_null();
    int64_t digits = digits_of_seconds(seconds);
    if (spelling.format == TIME_HHMMSS)
        return spell_digits(digits, DIGITS_OF_CLOCK, "", spelling.is_text, buffer);
    if (spelling.format == TIME_H_DOT_MM && digits % 100 == 0)
        return spell_with_point(digits / 100, spelling.is_text, buffer);
    if (spelling.format == TIME_HHMM && digits % 100 == 0)
        return spell_digits(digits / 100, 4, "", spelling.is_text, buffer);
    if (spelling.format == TIME_HHMM && digits % 100 == 30 &&
        digits < POWERS_OF_TEN[DIGITS_OF_CLOCK])
        return spell_digits(digits / 100, 4, "H", true, buffer);
    return value_null();
}

static Value spell_date(TimeSpelling spelling, int64_t seconds, Shown *buffer) {
    Date date = date_from_days(floor_divide(seconds, SECONDS_PER_DAY));
    if ((spelling.format != TIME_DATE_TO_MINUTE && spelling.format != TIME_DATE_TO_SECOND) ||
        !has_digits(date.year, 4))
        return value_null();
    int64_t digits =
        (date.year * 10000 + date.month * 100 + date.day) * POWERS_OF_TEN[DIGITS_OF_CLOCK] +
        digits_of_seconds(floor_modulo(seconds, SECONDS_PER_DAY));
    bool to_minute = spelling.format == TIME_DATE_TO_MINUTE && digits % 100 == 0;
    return spell_digits(to_minute ? digits / 100 : digits, 1, "", spelling.is_text, buffer);
}

Value time_spell(TimeSpelling spelling, Quantity time, Shown *buffer) {
    Value spelled = value_null();
    if (!time_format_converts(spelling.format))
        return quantity_to_value(time, buffer);
    if (spelling.format == TIME_DAY_FRACTION && time.form == FORM_CLOCK)
        spelled = value_real(decimal_to_real(time.amount) / SECONDS_PER_DAY);
    else if (!time.amount.decimals && time.form == FORM_CLOCK)
        spelled = spell_clock(spelling, time.amount.digits, buffer);
    else if (!time.amount.decimals && time.form == FORM_LOCAL)
        spelled = spell_date(spelling, time.amount.digits, buffer);
    return spelled.type == VALUE_NULL ? quantity_to_value(time, buffer) : spelled;
}

uint32_t time_clock_digits(Value cell) {
    cell = value_trim(cell);
    if (cell.type != VALUE_TEXT || (cell.size != 4 && cell.size != DIGITS_OF_CLOCK))
        return 0;
    for (uint32_t i = 0; i < cell.size; i++)
        if (!is_digit(cell.bytes[i]) || (i && i % 2 == 0 && cell.bytes[i] > '5'))
            return 0;
    return cell.size;
}
