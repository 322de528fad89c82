#include "value/time_text.h"

#include "base/integers.h"
#include "base/text.h"

enum { MAX_HOUR_DIGITS = 6, MAX_DAY_DIGITS = 5, MAX_PART_DIGITS = 9, SECOND_DECIMALS = 9 };

const char DATE_IS_AMBIGUOUS[] = "this date could have its day or its month first" HINT
                                 "Write it as YYYY-MM-DD HH:MM:SS or DD.MM.YYYY HH:MM:SS";

static const char SHORT_YEAR[] =
    "a date needs a year of four digits (DD.MM.YYYY), and a clock time needs colons (H:MM:SS)" HINT
    "Rewrite it in one of these forms";

typedef struct {
    const char *at, *end;
    const char **problem;
    int64_t hour, seconds, nanoseconds; /* `seconds` are those past the hour */
    bool has_seconds;
} Scanner;

static bool refuse(Scanner *scanner, const char *problem) {
    *scanner->problem = problem;
    return false;
}

static inline bool take(Scanner *scanner, char c) {
    if (scanner->at == scanner->end || to_lower(*scanner->at) != c)
        return false;
    scanner->at++;
    return true;
}

static bool take_word(Scanner *scanner, const char *word) {
    size_t size = strlen(word);
    if ((size_t)(scanner->end - scanner->at) < size || !spells(scanner->at, size, word))
        return false;
    scanner->at += size;
    return true;
}

/* Spreadsheets put a no-break space before AM and PM. */
static bool take_spaces(Scanner *scanner) {
    const char *first = scanner->at;
    while (take(scanner, ' ') || take_word(scanner, "\xc2\xa0") ||
           take_word(scanner, "\xe2\x80\xaf")) {
    }
    return scanner->at > first;
}

static inline bool take_number(Scanner *scanner, int fewest, int most, int64_t *number) {
    int count = 0;
    for (*number = 0; count < most && scanner->at < scanner->end && is_digit(*scanner->at); count++)
        *number = *number * 10 + (*scanner->at++ - '0');
    return count >= fewest;
}

static bool take_fraction(Scanner *scanner) {
    if (!take(scanner, '.') && !take(scanner, ','))
        return true;
    const char *first = scanner->at;
    if (!take_number(scanner, 1, SECOND_DECIMALS, &scanner->nanoseconds))
        return false;
    scanner->nanoseconds *= POWERS_OF_TEN[SECOND_DECIMALS - (scanner->at - first)];
    if (scanner->at < scanner->end && *scanner->at >= '5' && *scanner->at <= '9')
        scanner->nanoseconds++;
    while (scanner->at < scanner->end && is_digit(*scanner->at))
        scanner->at++;
    return true;
}

static inline bool is_at_digit(const Scanner *scanner) {
    return scanner->at < scanner->end && is_digit(*scanner->at);
}

/* A small h is left alone: after 0858 it would mean "hours". */
static bool take_half_minute(Scanner *scanner) {
    if (scanner->at < scanner->end && *scanner->at == 'H')
        return take(scanner, 'h');
    return take_word(scanner, "\xc2\xbd");
}

/* The h of 8h05 and 8 h 05. */
static bool take_hour_sign(Scanner *scanner) {
    take_spaces(scanner);
    bool is_there = take(scanner, 'h');
    take_spaces(scanner);
    return is_there;
}

/* H:MM[:SS[.f]], or if it `may_be_compact` HHMM[SS[.f]] as in ISO 8601. */
static inline bool take_clock(Scanner *scanner, bool may_be_compact) {
    int64_t minute, second = 0;
    if (!take_number(scanner, 1, may_be_compact ? 2 : MAX_HOUR_DIGITS, &scanner->hour))
        return false;
    bool compact = may_be_compact && is_at_digit(scanner);
    if (!(compact || take(scanner, ':') || take_hour_sign(scanner)) ||
        !take_number(scanner, 2, 2, &minute))
        return false;
    scanner->has_seconds = compact ? is_at_digit(scanner) : take(scanner, ':');
    if (!scanner->has_seconds)
        second = take_half_minute(scanner) ? SECONDS_PER_MINUTE / 2 : 0;
    else if (!take_number(scanner, 2, 2, &second) || !take_fraction(scanner))
        return false;
    if (minute > 59 || second > 59)
        return refuse(scanner, "minutes and seconds run from 00 to 59" HINT "Correct the value");
    scanner->seconds = minute * SECONDS_PER_MINUTE + second;
    return true;
}

static bool take_half_of_day(Scanner *scanner) {
    take_spaces(scanner);
    bool morning = take_word(scanner, "am") || take_word(scanner, "a.m.");
    if (!morning && !take_word(scanner, "pm") && !take_word(scanner, "p.m."))
        return true;
    if (scanner->hour < 1 || scanner->hour > 12)
        return refuse(scanner, "with AM or PM the hour runs from 1 to 12" HINT
                               "Correct the hour, or leave out AM and PM");
    scanner->hour = scanner->hour % 12 + (morning ? 0 : 12);
    return true;
}

/* What was scanned, `base` seconds on. */
static bool finish(Scanner *scanner, int64_t base, Form form, Quantity *time) {
    if (scanner->at != scanner->end)
        return false;
    int64_t seconds = base + scanner->hour * SECONDS_PER_HOUR + scanner->seconds;
    *time = (Quantity){{seconds, 0}, form};
    if (!scanner->nanoseconds)
        return true;
    Decimal fraction = decimal_make(scanner->nanoseconds, SECOND_DECIMALS);
    time->amount.decimals = fraction.decimals;
    if (checked_multiply(seconds, POWERS_OF_TEN[fraction.decimals], &seconds) &&
        checked_add(seconds, fraction.digits, &time->amount.digits))
        return true;
    return refuse(scanner,
                  "a date this far from 1970 has no room for so many decimals of a second" HINT
                  "Round it to microseconds");
}

static bool take_offset(Scanner *scanner, int64_t *offset) {
    bool named = take(scanner, 'z') || take_word(scanner, "utc") || take_word(scanner, "gmt");
    bool west = take(scanner, '-');
    if (!west && !take(scanner, '+'))
        return named;
    int64_t hours, minutes = 0;
    if (!take_number(scanner, 2, 2, &hours))
        return false;
    if ((take(scanner, ':') || is_at_digit(scanner)) && !take_number(scanner, 2, 2, &minutes))
        return false;
    if (hours > 23 || minutes > 59)
        return refuse(scanner, "there is no such offset from UTC" HINT "Write one such as +02:00");
    *offset = (west ? -1 : 1) * (hours * SECONDS_PER_HOUR + minutes * SECONDS_PER_MINUTE);
    return true;
}

/* An offset, which says all, and perhaps a name after it: [Europe/Zurich] or (CET). */
static bool take_zone(Scanner *scanner, int64_t *offset) {
    if (!take_offset(scanner, offset))
        return false;
    take_spaces(scanner);
    while (take(scanner, '[') || take(scanner, '(')) {
        const char *close = memchr(scanner->at, scanner->at[-1] == '[' ? ']' : ')',
                                   (size_t)(scanner->end - scanner->at));
        if (!close || close == scanner->at)
            return false;
        scanner->at = close + 1;
    }
    return true;
}

static bool signed_as(bool negative, Quantity *time) {
    if (negative)
        time->amount.digits = -time->amount.digits;
    return true;
}

static bool scan_clock(Scanner *scanner, bool of_day, Quantity *time) {
    bool negative = take(scanner, '-');
    if (!take_clock(scanner, false))
        return false;
    if (scanner->at < scanner->end && of_day && !negative && !take_half_of_day(scanner))
        return false;
    /* Without seconds, 08:05-09:00 is more likely from and to. */
    bool has_offset =
        scanner->at < scanner->end && of_day && (scanner->has_seconds || *scanner->at != '-');
    int64_t offset = 0;
    if (has_offset && !take_zone(scanner, &offset))
        return false;
    return finish(scanner, negative ? offset : -offset, has_offset ? FORM_CLOCK_UTC : FORM_CLOCK,
                  time) &&
           signed_as(negative, time);
}

/* 8h, as the full hours among 8h05 and 8h30 are written. */
static bool scan_full_hour(Scanner *scanner, Quantity *time) {
    return take_number(scanner, 1, 2, &scanner->hour) && take_hour_sign(scanner) &&
           scanner->at[-1] == 'h' && finish(scanner, 0, FORM_CLOCK, time);
}

/* 0858H: with the mark it is no number. */
static bool scan_marked_digits(Scanner *scanner, Quantity *time) {
    const char *begin = scanner->at;
    int64_t digits;
    if (!take_number(scanner, 4, 4, &digits) || !take_half_minute(scanner))
        return false;
    scanner->at = begin;
    return take_clock(scanner, true) && finish(scanner, 0, FORM_CLOCK, time);
}

/* 1.00:07:00 as .NET writes it, and 1 days 00:05:00 as pandas, Python and PostgreSQL do. There the
 * days and the clock each have a sign of their own. */
static bool scan_days(Scanner *scanner, Quantity *time) {
    bool negative = take(scanner, '-');
    int64_t days;
    if (!take_number(scanner, 1, MAX_DAY_DIGITS, &days))
        return false;
    if (take(scanner, '.'))
        return take_clock(scanner, false) && scanner->has_seconds && scanner->hour < 24 &&
               finish(scanner, days * SECONDS_PER_DAY, FORM_CLOCK, time) &&
               signed_as(negative, time);
    take_spaces(scanner);
    if (!take_word(scanner, "day"))
        return false;
    take(scanner, 's');
    take(scanner, ',');
    take_spaces(scanner);
    bool back = !take(scanner, '+') && take(scanner, '-');
    return (scanner->at == scanner->end || take_clock(scanner, false)) &&
           finish(scanner, (negative == back ? days : -days) * SECONDS_PER_DAY, FORM_CLOCK, time) &&
           signed_as(back, time);
}

/* Adds one part of an ISO 8601 duration, such as 1.5H, if that is what comes next. */
static bool take_part(Scanner *scanner, char letter, int64_t seconds) {
    Scanner part = {.at = scanner->at, .end = scanner->end};
    int64_t whole;
    if (!take_number(&part, 1, MAX_PART_DIGITS, &whole) || !take_fraction(&part) ||
        !take(&part, letter))
        return false;
    int64_t nanoseconds = scanner->nanoseconds + part.nanoseconds * seconds;
    scanner->seconds += whole * seconds + nanoseconds / POWERS_OF_TEN[SECOND_DECIMALS];
    scanner->nanoseconds = nanoseconds % POWERS_OF_TEN[SECOND_DECIMALS];
    scanner->at = part.at;
    return true;
}

/* PT2M, or P1DT0.5S. Years and months have no fixed length. */
static bool scan_iso_duration(Scanner *scanner, Quantity *time) {
    bool negative = take(scanner, '-');
    if (!take(scanner, 'p'))
        return false;
    int parts = take_part(scanner, 'w', (int64_t)7 * SECONDS_PER_DAY);
    parts += take_part(scanner, 'd', SECONDS_PER_DAY);
    if (take(scanner, 't')) {
        parts = take_part(scanner, 'h', SECONDS_PER_HOUR);
        parts += take_part(scanner, 'm', SECONDS_PER_MINUTE);
        parts += take_part(scanner, 's', 1);
    }
    return parts && finish(scanner, 0, FORM_CLOCK, time) && signed_as(negative, time);
}

/* A date whose first number is behind us and is followed by a separator. */
static bool take_rest_of_date(Scanner *scanner, int64_t first, bool year_first, Date *date) {
    char separator = *scanner->at++;
    int64_t last;
    if (separator != '-' && separator != '/' && separator != '.')
        return false;
    take_spaces(scanner);
    if (!take_number(scanner, 1, 2, &date->month) || !take(scanner, separator))
        return false;
    take_spaces(scanner);
    if (!year_first && separator != '.')
        return refuse(scanner, DATE_IS_AMBIGUOUS);
    if (year_first && !take_number(scanner, 1, 2, &last))
        return false;
    if (!year_first && !take_number(scanner, 4, 4, &last))
        return refuse(scanner, SHORT_YEAR);
    date->year = year_first ? first : last;
    date->day = year_first ? last : first;
    return true;
}

/* In English: the whole name, or its first three letters. */
static bool take_month_name(Scanner *scanner, int64_t *month) {
    static const char *const names[][2] = {{"jan", "uary"}, {"feb", "ruary"}, {"mar", "ch"},
                                           {"apr", "il"},   {"may", ""},      {"jun", "e"},
                                           {"jul", "y"},    {"aug", "ust"},   {"sep", "tember"},
                                           {"oct", "ober"}, {"nov", "ember"}, {"dec", "ember"}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (take_word(scanner, names[i][0])) {
            take_word(scanner, names[i][1]);
            *month = (int64_t)i + 1;
            return true;
        }
    }
    return false;
}

static bool take_gap(Scanner *scanner) {
    bool marked =
        take(scanner, '-') || take(scanner, '/') || take(scanner, '.') || take(scanner, ',');
    return take_spaces(scanner) || marked;
}

/* 4 March 2026, 04-Mar-2026, or Mar 4, 2026. */
static bool take_date_in_words(Scanner *scanner, Date *date) {
    bool day_first = take_number(scanner, 1, 2, &date->day);
    if ((day_first && !take_gap(scanner)) || !take_month_name(scanner, &date->month) ||
        !take_gap(scanner))
        return false;
    if (!day_first && !(take_number(scanner, 1, 2, &date->day) && take_gap(scanner)))
        return false;
    return take_number(scanner, 4, 4, &date->year) || refuse(scanner, SHORT_YEAR);
}

static bool take_date_in_digits(Scanner *scanner, Date *date, bool *compact) {
    const char *begin = scanner->at;
    int64_t first;
    if (!take_number(scanner, 1, 8, &first) || scanner->at == scanner->end)
        return false;
    ptrdiff_t digits = scanner->at - begin;
    *date = (Date){first / 10000, first / 100 % 100, first % 100};
    *compact = digits == 8;
    return *compact ||
           ((digits == 4 || digits <= 2) && take_rest_of_date(scanner, first, digits == 4, date));
}

static bool take_date(Scanner *scanner, int64_t *days, bool *compact) {
    const char *begin = scanner->at;
    Date date;
    *compact = false;
    if (!take_date_in_digits(scanner, &date, compact)) {
        scanner->at = begin;
        if (!take_date_in_words(scanner, &date))
            return false;
    }
    if (!date_exists(date))
        return refuse(scanner, "the calendar has no such date" HINT "Correct its day or month");
    *days = date_to_days(date);
    return true;
}

static bool scan_date_and_time(Scanner *scanner, Quantity *time) {
    int64_t days, offset = 0;
    bool compact;
    if (!take_date(scanner, &days, &compact))
        return false;
    if (scanner->at < scanner->end) {
        take(scanner, ',');
        if (!(take(scanner, 't') || take_spaces(scanner)) || !take_clock(scanner, compact) ||
            !take_half_of_day(scanner))
            return false;
        if (scanner->hour > 24 || (scanner->hour == 24 && scanner->seconds + scanner->nanoseconds))
            return refuse(scanner,
                          "beside a date the time ends at 24:00" HINT "Write the next day");
        take_spaces(scanner);
    }
    bool has_offset = scanner->at < scanner->end;
    if (has_offset && !take_zone(scanner, &offset))
        return false;
    return finish(scanner, days * SECONDS_PER_DAY - offset, has_offset ? FORM_UTC : FORM_LOCAL,
                  time);
}

static Scanner scanner_of(Value text, const char **problem) {
    return (Scanner){.at = text.bytes, .end = text.bytes + text.size, .problem = problem};
}

/* The rarer ways to write a length of time, which may also count from midnight. */
static bool parse_elapsed(Value text, Quantity *time, const char **problem) {
    Scanner as_days = scanner_of(text, problem), as_iso = as_days;
    return scan_days(&as_days, time) || scan_iso_duration(&as_iso, time);
}

bool time_text_parse_half_minute(Value text, Quantity *time) {
    const char *problem;
    Scanner scanner = scanner_of(text, &problem);
    return scan_marked_digits(&scanner, time);
}

bool time_text_parse(Value text, Quantity *time, const char **problem) {
    Scanner as_clock = scanner_of(text, problem), as_date = as_clock, as_hour = as_clock;
    return scan_clock(&as_clock, true, time) || scan_date_and_time(&as_date, time) ||
           time_text_parse_half_minute(text, time) || scan_full_hour(&as_hour, time) ||
           parse_elapsed(text, time, problem);
}

bool duration_text_parse(Value text, Quantity *duration, const char **problem) {
    Scanner scanner = scanner_of(text, problem);
    return scan_clock(&scanner, false, duration) || parse_elapsed(text, duration, problem);
}

/* Writes a number of at least `width` digits, then `after` unless that is 0. */
static char *put_number(char *at, uint64_t number, int width, char after) {
    while (width <= MAX_DECIMALS && number >= (uint64_t)POWERS_OF_TEN[width])
        width++;
    for (int place = width - 1; place >= 0; place--, number /= 10)
        at[place] = (char)('0' + number % 10);
    at[width] = after;
    return at + width + (after != '\0');
}

static char *put_date(char *at, int64_t days) {
    Date date = date_from_days(days);
    if (date.year < 0)
        *at++ = '-';
    at = put_number(at, magnitude(date.year), 4, '-');
    at = put_number(at, (uint64_t)date.month, 2, '-');
    return put_number(at, (uint64_t)date.day, 2, 'T');
}

size_t time_text_format(Quantity time, Shown *shown) {
    char *at = shown->text;
    int64_t digits = time.amount.digits, power = POWERS_OF_TEN[time.amount.decimals];
    uint64_t seconds = magnitude(digits) / (uint64_t)power;
    uint64_t fraction = magnitude(digits) % (uint64_t)power;
    if (!form_is_clock(time.form)) {
        at = put_date(at, floor_divide(floor_divide(digits, power), SECONDS_PER_DAY));
        seconds = (uint64_t)floor_modulo(floor_divide(digits, power), SECONDS_PER_DAY);
        fraction = (uint64_t)floor_modulo(digits, power);
    } else if (digits < 0) {
        *at++ = '-';
    }
    at = put_number(at, seconds / SECONDS_PER_HOUR, 2, ':');
    at = put_number(at, seconds / SECONDS_PER_MINUTE % 60, 2, ':');
    at = put_number(at, seconds % 60, 2, fraction ? '.' : '\0');
    if (fraction)
        at = put_number(at, fraction, time.amount.decimals, '\0');
    if (time.form == FORM_UTC || time.form == FORM_CLOCK_UTC)
        *at++ = 'Z';
    *at = '\0';
    return (size_t)(at - shown->text);
}

enum { DAYS_PER_400_YEARS = 146097 };

static bool is_leap(int64_t year) {
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

/* Month 13 gives the length of the year. */
static int64_t days_before_month(int64_t year, int64_t month) {
    static const int64_t days[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    return days[month - 1] + (month > 2 && is_leap(year));
}

static int64_t leap_days_before(int64_t year) {
    return floor_divide(year - 1, 4) - floor_divide(year - 1, 100) + floor_divide(year - 1, 400);
}

static int64_t days_before_year(int64_t year) {
    return 365 * (year - 1970) + leap_days_before(year) - leap_days_before(1970);
}

bool date_exists(Date date) {
    return date.month >= 1 && date.month <= 12 && date.day >= 1 &&
           date.day <= days_before_month(date.year, date.month + 1) -
                           days_before_month(date.year, date.month);
}

int64_t date_to_days(Date date) {
    return days_before_year(date.year) + days_before_month(date.year, date.month) + date.day - 1;
}

Date date_from_days(int64_t days) {
    /* The mean length of a year is out by less than one year either way. */
    Date date = {.year = 1971 + floor_divide(days * 400, DAYS_PER_400_YEARS), .month = 12};
    while (days_before_year(date.year) > days)
        date.year--;
    days -= days_before_year(date.year);
    while (days_before_month(date.year, date.month) > days)
        date.month--;
    date.day = days - days_before_month(date.year, date.month) + 1;
    return date;
}
