/* Fuzzes the parsers of numbers, durations and times, and the keys and order of ids. The C library
 * is the second opinion on what a number or a date means. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-*): for timegm() */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/integers.h"
#include "fuzz.h"
#include "value/ids.h"
#include "value/time_format.h"
#include "value/time_text.h"

enum { LONGEST = 200 };

static long double amount_of(Decimal decimal) {
    return (long double)decimal.digits / (long double)POWERS_OF_TEN[decimal.decimals];
}

/* As C writes it. A lone comma is the decimal mark; the other marks separate thousands. */
static void spell_plainly(Value text, char *plain) {
    int marks = 0;
    for (uint32_t i = 0; i < text.size; i++)
        marks += text.bytes[i] == ',' || text.bytes[i] == '.';
    if (text.bytes[0] == '\xe2') /* the minus sign of Unicode */
        *plain++ = '-';
    for (uint32_t i = 0; i < text.size; i++)
        if (text.bytes[i] == ',' && marks == 1)
            *plain++ = '.';
        else if ((unsigned char)text.bytes[i] < 0x80 && !strchr(" ',", text.bytes[i]))
            *plain++ = text.bytes[i];
    *plain = '\0';
}

static void check_number(Value text, Decimal number) {
    char copy[LONGEST + 1], *end;
    spell_plainly(text, copy);
    long double wanted = strtold(copy, &end);
    require(!*end, "strtold() reads the same number", copy);
    require(fabsl(amount_of(number) - wanted) <= 1e-18L + fabsl(wanted) * 1e-17L,
            "strtold() gives the same value", copy);
}

/* Whether the text begins like the pattern, in which 9 is any digit. */
static bool has_shape(Value text, const char *pattern) {
    for (uint32_t i = 0; pattern[i]; i++)
        if (i == text.size || (pattern[i] == '9' ? text.bytes[i] < '0' || text.bytes[i] > '9'
                                                 : text.bytes[i] != pattern[i]))
            return false;
    return true;
}

static int digits_at(Value text, int first, int count) {
    int number = 0;
    for (int i = first; i < first + count; i++)
        number = 10 * number + text.bytes[i] - '0';
    return number;
}

/* What time_text_format() wrote. */
static void check_spelling(Value text, Quantity time) {
    int64_t seconds;
    if (has_shape(text, "9999-99-99T99:99:99"))
        seconds = timegm(&(struct tm){.tm_year = digits_at(text, 0, 4) - 1900,
                                      .tm_mon = digits_at(text, 5, 2) - 1,
                                      .tm_mday = digits_at(text, 8, 2),
                                      .tm_hour = digits_at(text, 11, 2),
                                      .tm_min = digits_at(text, 14, 2),
                                      .tm_sec = digits_at(text, 17, 2)});
    else if (has_shape(text, "99:99:99"))
        seconds = 3600 * digits_at(text, 0, 2) + 60 * digits_at(text, 3, 2) + digits_at(text, 6, 2);
    else
        return;
    require(floorl(amount_of(time.amount)) == (long double)seconds, "timegm() agrees", text.bytes);
}

static void check_round_trip(Quantity parsed, Measure measure) {
    Shown shown;
    size_t size = parsed.form == FORM_NUMBER ? decimal_format(parsed.amount, shown.text)
                                             : time_text_format(parsed, &shown);
    Value text = value_text(shown.text, size);
    require(strlen(shown.text) == size, "the length is that of the text", shown.text);
    check_spelling(text, parsed);
    /* An offset or a rounding can lead past the last year or hour that can be read. */
    if (form_is_clock(parsed.form) ? fabsl(amount_of(parsed.amount)) >= 3600e6L
                                   : parsed.form != FORM_NUMBER && !has_shape(text, "9999-"))
        return;
    Quantity again;
    require(!quantity_parse(text, measure, SIGN_ANY, &again) && quantity_equal(parsed, again),
            "what is written reads back the same", shown.text);
}

static void check_blanks(Value text, Measure measure, const char *problem, Quantity parsed) {
    char padded[LONGEST + 5] = "\xef\xbb\xbf\t";
    memcpy(padded + 4, text.bytes, text.size);
    padded[text.size + 4] = ' ';
    Quantity again;
    require(quantity_parse(value_text(padded, text.size + 5), measure, SIGN_ANY, &again) ==
                    problem &&
                (problem || quantity_equal(parsed, again)),
            "blanks at the ends change nothing", value_show(text).text);
}

/* A number is also a duration, and a duration also a time. */
static void check_quantities(Value text) {
    Quantity narrower = {.form = FORM_NONE};
    for (Measure measure = MEASURE_NUMBER; measure <= MEASURE_TIME; measure++) {
        Quantity parsed;
        const char *problem = quantity_parse(text, measure, SIGN_ANY, &parsed);
        check_blanks(text, measure, problem, parsed);
        require(narrower.form == FORM_NONE || (!problem && quantity_equal(parsed, narrower)),
                "a wider measure reads the same", value_show(text).text);
        if (problem || parsed.form == FORM_NONE)
            continue;
        if (parsed.form == FORM_NUMBER)
            check_number(value_trim(text), parsed.amount);
        check_round_trip(parsed, measure);
        narrower = parsed;
    }
}

static void check_formats(Value text) {
    for (TimeFormat format = TIME_HHMM; format <= TIME_DAY_FRACTION; format++) {
        Quantity number, time, again;
        Shown shown;
        if (quantity_parse(text, MEASURE_NUMBER, SIGN_ANY, &number) || number.form == FORM_NONE ||
            time_format_parse(format, text, &time))
            continue;
        for (int is_text = 0; is_text < 2; is_text++) {
            TimeSpelling spelling = {time_spelling_of(format, text).format, is_text};
            Value spelled = time_spell(spelling, time, &shown);
            /* A real has fewer digits than the text may have had, and 24:00 can end a year. */
            bool is_exact =
                format == TIME_DAY_FRACTION
                    ? !time.amount.decimals && magnitude(time.amount.digits) < INT32_MAX
                : time.form == FORM_CLOCK
                    ? magnitude(time.amount.digits) < INT32_MAX
                    : time.amount.digits < date_to_days((Date){10000, 1, 1}) * SECONDS_PER_DAY;
            require(!is_exact || (!time_format_parse(format, spelled, &again) &&
                                  quantity_equal(time, again)),
                    "a time reads back in its format", value_show(text).text);
        }
    }
}

static void check_real(double real) {
    Decimal decimal;
    Shown shown;
    if (isnan(real)) /* SQLite has none */
        return;
    Value key = id_key(value_real(real), &shown);
    require(strtod(key.bytes, NULL) == real, "a real's key is that real", key.bytes);
    if (!decimal_from_real(real, &decimal)) {
        require(fabs(real) >= 0x1p63, "a real within 64 bits is read", key.bytes);
        return;
    }
    double back = decimal_to_real(decimal);
    require(back == real || (fabs(real) < 0.1 && fabs(back - real) <= 1e-17),
            "a real comes back, to 18 decimals", key.bytes);
}

static int sign(int number) {
    return (number > 0) - (number < 0);
}

static void check_order(Value text) {
    size_t third = text.size / 3;
    Value ids[3];
    for (size_t i = 0; i < 3; i++) {
        ids[i] = value_trim(value_text(text.bytes + i * third, third));
        if (ids[i].type == VALUE_NULL)
            return;
    }
    int ab = sign(id_compare(ids[0], ids[1])), bc = sign(id_compare(ids[1], ids[2]));
    const Shown shown = value_show(text);
    require(ab == -sign(id_compare(ids[1], ids[0])), "the order is antisymmetric", shown.text);
    require(!ab == value_identical(ids[0], ids[1]), "only equal ids tie", shown.text);
    require(ab != bc || ab == sign(id_compare(ids[0], ids[2])), "it is transitive", shown.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (size > LONGEST)
        return 0;
    Value text = value_text((const char *)bytes, size);
    Shown shown = value_show(text);
    require(is_utf8(shown.text, strlen(shown.text)) && !strpbrk(shown.text, "\r\n"),
            "a value is shown as one line of UTF-8", shown.text);
    check_quantities(text);
    check_formats(text);
    check_order(text);
    if (size >= sizeof(double)) {
        double real;
        memcpy(&real, bytes, sizeof real);
        check_real(real);
    }
    return 0;
}
