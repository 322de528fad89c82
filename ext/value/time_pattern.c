#include "value/time_pattern.h"

#include "base/integers.h"
#include "base/text.h"
#include "value/plain_text.h"

enum { MOST_DIGITS = 9, LAST_YEAR = 9999, DATE_SIZE = 10 };

static bool is_dated(Form form) {
    return form == FORM_LOCAL || form == FORM_UTC;
}

static bool parse(Value cell, Quantity *time) {
    *time = (Quantity){.form = FORM_NONE};
    if (cell.type == VALUE_TEXT)
        time->form = plain_text_parse(cell.bytes, cell.size, &time->amount.digits);
    return time->form != FORM_NONE ||
           (!quantity_parse(cell, MEASURE_TIME, SIGN_ANY, time) && time->form != FORM_NONE);
}

static char *put_text(char *at, const char *text) {
    while (*text)
        *at++ = *text++;
    return at;
}

static char *put_digits(char *at, int64_t number, int width) {
    while (width < MAX_DECIMALS && number >= POWERS_OF_TEN[width])
        width++;
    for (int place = width - 1; place >= 0; place--, number /= 10)
        at[place] = (char)('0' + number % 10);
    return at + width;
}

typedef struct {
    Date date;
    int64_t seconds;
    Decimal fraction;
} LocalTime;

static char *put_number(char *at, const PatternNumber *number, const LocalTime *time) {
    int64_t value = time->seconds % SECONDS_PER_MINUTE;
    at = put_text(at, number->before);
    if (number->unit == 'f') {
        at = time->fraction.decimals
                 ? put_digits(at, time->fraction.digits, time->fraction.decimals)
                 : at;
        for (int place = time->fraction.decimals; place < number->width; place++)
            *at++ = '0';
        return at;
    }
    if (number->unit == 'h' || number->unit == 'm')
        value = number->unit == 'h' ? time->seconds / SECONDS_PER_HOUR
                                    : time->seconds / SECONDS_PER_MINUTE % 60;
    else if (number->unit != 's')
        value = number->unit == 'Y'   ? time->date.year
                : number->unit == 'M' ? time->date.month
                                      : time->date.day;
    return put_digits(at, value, number->width);
}

/* Writes nothing, and returns 0, if the pattern cannot hold the time. One that ends too early is
 * continued as usual. */
static size_t write_time(const TimePattern *pattern, Quantity time, char *text) {
    static const PatternNumber usual[] = {
        {'h', " ", 2}, {'m', ":", 2}, {'s', ":", 2}, {'f', ".", 1}};
    int64_t power = POWERS_OF_TEN[time.amount.decimals];
    if (!pattern->count || time.form != pattern->form)
        return 0;
    LocalTime local = {.seconds = floor_divide(time.amount.digits, power) + pattern->offset,
                       .fraction = {floor_modulo(time.amount.digits, power), time.amount.decimals}};
    if (is_dated(time.form)) {
        local.date = date_from_days(floor_divide(local.seconds, SECONDS_PER_DAY));
        local.seconds = floor_modulo(local.seconds, SECONDS_PER_DAY);
    }
    int has = pattern->count - (is_dated(time.form) ? 3 : 0);
    int needs = local.fraction.digits                ? 4
                : local.seconds % SECONDS_PER_MINUTE ? 3
                : local.seconds                      ? 2
                                                     : 0;
    if (local.seconds < 0 || local.date.year < 0 || local.date.year > LAST_YEAR ||
        (has < needs && has && pattern->numbers[pattern->count - 1].before[0] != ':'))
        return 0;
    char *at = text;
    for (int i = 0; i < pattern->count; i++)
        at = put_number(at, &pattern->numbers[i], &local);
    for (int i = has; i < needs; i++)
        at = put_number(at, &usual[i], &local);
    return (size_t)(put_text(at, pattern->suffix) - text);
}

static bool spells_rightly(const TimePattern *pattern, Value cell, Quantity time) {
    Shown text;
    return write_time(pattern, time, text.text) == cell.size &&
           memcmp(text.text, cell.bytes, cell.size) == 0;
}

static const char *marks_before(char unit) {
    return unit == 'h'   ? "T ,"
           : unit == 'm' ? ":h"
           : unit == 's' ? ":"
           : unit == 'f' ? ".,"
                         : "-./";
}

/* Takes numbers in the order of `units` for as long as the text has them. Returns the rest. */
static const char *take_numbers(TimePattern *pattern, const char *at, const char *units) {
    for (pattern->count = 0; *units; units++) {
        PatternNumber number = {.unit = *units};
        size_t marks = strspn(at, marks_before(*units));
        int most = *units == 'Y'                                              ? 4
                   : *units == 'f' || !strchr("YD", pattern->numbers[0].unit) ? MOST_DIGITS
                                                                              : 2;
        if (marks >= sizeof number.before || !is_digit(at[marks]))
            break;
        memcpy(number.before, at, marks);
        for (at += marks; is_digit(*at) && number.width < most; at++)
            number.width++;
        pattern->numbers[pattern->count++] = number;
    }
    return at;
}

/* A suffix is the same for all times if it is a zone, and not if it is AM. */
static bool take_suffix(TimePattern *pattern, const char *suffix) {
    memcpy(pattern->suffix, suffix, strlen(suffix) + 1);
    pattern->offset = 0;
    if (!*suffix || strcmp(suffix, "Z") == 0)
        return true;
    Shown epoch = {"1970-01-01 00:00"};
    Quantity time;
    memcpy(epoch.text + strlen(epoch.text), suffix, strlen(suffix) + 1);
    if (pattern->form != FORM_UTC || !parse(value_string(epoch.text), &time) ||
        strpbrk(suffix, "aApP") == suffix + strspn(suffix, " "))
        return false;
    pattern->offset = -time.amount.digits;
    return true;
}

static void find_pattern(TimePattern *pattern, Value cell, Quantity time) {
    static const char *const orders[] = {"hmsf", "YMDhmsf", "DMYhmsf"};
    char text[PATTERN_SIZE] = "";
    Shown usual;
    pattern->form = time.form;
    if (time.form == FORM_NUMBER || cell.size >= PATTERN_SIZE)
        return;
    memcpy(text, cell.bytes, cell.size);
    for (int i = is_dated(time.form); i < (is_dated(time.form) ? 3 : 1); i++) {
        pattern->numbers[0].unit = *orders[i];
        if (take_suffix(pattern, take_numbers(pattern, text, orders[i])) &&
            pattern->count >= (i ? 3 : 2) && spells_rightly(pattern, cell, time)) {
            pattern->has_space = i && text[DATE_SIZE] == ' ';
            if (pattern->has_space)
                text[DATE_SIZE] = 'T';
            pattern->is_usual =
                !time.amount.decimals &&
                value_identical(value_string(text), quantity_to_value(time, &usual));
            return;
        }
    }
    pattern->count = 0;
}

static void add_shape(TimePattern *pattern, Value cell) {
    if (pattern->shape_count == PATTERN_SHAPES || cell.size >= PATTERN_SIZE)
        return;
    PatternShape *shape = &pattern->shapes[pattern->shape_count++];
    size_t suffix_at = cell.size - strlen(pattern->suffix);
    shape->size = cell.size;
    memcpy(shape->text, cell.bytes, cell.size);
    for (size_t i = 0; i < cell.size; i++)
        shape->mask[i] = is_digit(cell.bytes[i]) && i < suffix_at ? '\xf0' : '\xff';
}

static inline uint64_t difference_at(const PatternShape *shape, const char *text, size_t at) {
    return (plain_word(text + at) ^ plain_word(shape->text + at)) & plain_word(shape->mask + at);
}

static inline bool has_shape(const PatternShape *shape, const Value *cell) {
    uint64_t difference = 0;
    size_t size = cell->size, word = sizeof difference;
    if (size != shape->size)
        return false;
    if (size < word) {
        for (size_t at = 0; at < size; at++)
            difference |= (uint8_t)((cell->bytes[at] ^ shape->text[at]) & shape->mask[at]);
        return !difference;
    }
    for (size_t at = 0; at + word < size; at += word)
        difference |= difference_at(shape, cell->bytes, at);
    return !(difference | difference_at(shape, cell->bytes, size - word));
}

/* Whether it needs no closer look. */
static inline bool is_like_others(TimePattern *pattern, const Value *cell) {
    bool has_zero = cell->size > 1 && cell->bytes[0] == '0' && is_digit(cell->bytes[1]);
    if (pattern->form == FORM_NUMBER) {
        uint32_t digits = 0;
        while (digits < cell->size && is_digit(cell->bytes[digits]))
            digits++;
        return digits == cell->size && !has_zero;
    }
    if (has_zero && pattern->numbers[0].width == 1)
        return false;
    pattern->has_leading_zero |= has_zero;
    for (int i = 0; i < pattern->shape_count; i++)
        if (has_shape(&pattern->shapes[i], cell))
            return true;
    return false;
}

/* 10:05 does not tell whether it is 8:05 or 08:05. */
static void learn_width(TimePattern *pattern, Value cell) {
    if (pattern->count && !pattern->has_leading_zero && pattern->numbers[0].unit != 'Y' &&
        cell.size > 1 && is_digit(cell.bytes[0]) && !is_digit(cell.bytes[1])) {
        pattern->numbers[0].width = 1;
        pattern->is_usual = false;
    }
}

static uint32_t find_instant(const TimePattern *pattern, Quantity time) {
    const int64_t key[] = {time.amount.digits, time.amount.decimals};
    return intern_find(&pattern->instants, (const char *)key, sizeof key);
}

static bool add_exception(TimePattern *pattern, Value cell, Quantity time) {
    const int64_t key[] = {time.amount.digits, time.amount.decimals};
    pattern->seen.pool = pattern->instants.pool = pattern->pool;
    uint32_t text = intern(&pattern->seen, cell.bytes, cell.size);
    uint32_t instant = intern(&pattern->instants, (const char *)key, sizeof key);
    if (text == NONE || instant == NONE)
        return false;
    cell.bytes = pattern->seen.strings.at[text].bytes;
    return instant < pattern->exceptions.count ||
           array_push(pattern->pool, &pattern->exceptions, cell);
}

static bool learn(TimePattern *pattern, Value cell) {
    Quantity time;
    if ((pattern->exceptions.count && intern_find(&pattern->seen, cell.bytes, cell.size) != NONE) ||
        !parse(cell, &time))
        return true;
    if (pattern->type == VALUE_NULL) {
        pattern->type = VALUE_TEXT;
        find_pattern(pattern, cell, time);
        if (is_like_others(pattern, &cell))
            return true;
    }
    learn_width(pattern, cell);
    if (!spells_rightly(pattern, cell, time))
        return add_exception(pattern, cell, time);
    add_shape(pattern, cell);
    return true;
}

bool time_pattern_learn(TimePattern *pattern, const Value *cells, size_t stride, size_t count) {
    for (size_t i = 0; pattern->type != VALUE_INTEGER && i < count; i++) {
        const Value *cell = &cells[i * stride];
        if (cell->type == VALUE_TEXT) {
            if (!is_like_others(pattern, cell) && !learn(pattern, *cell))
                return false;
        } else if (pattern->type == VALUE_NULL && cell->type != VALUE_NULL) {
            pattern->type = VALUE_INTEGER; /* or any other that has no spelling */
        }
    }
    return true;
}

static Value with_space(Value time, Shown *buffer) {
    if (time.type != VALUE_TEXT || time.size <= DATE_SIZE || time.bytes[DATE_SIZE] != 'T')
        return time;
    if (time.bytes != buffer->text)
        time.bytes = memcpy(buffer->text, time.bytes, time.size);
    buffer->text[DATE_SIZE] = ' ';
    return time;
}

Value time_pattern_spell(const TimePattern *pattern, Value time, Shown *buffer) {
    Quantity parsed;
    if (pattern->is_usual && !pattern->exceptions.count)
        return pattern->has_space ? with_space(time, buffer) : time;
    if (pattern->type != VALUE_TEXT || !parse(time, &parsed))
        return time;
    uint32_t instant = pattern->exceptions.count ? find_instant(pattern, parsed) : NONE;
    if (instant != NONE)
        return pattern->exceptions.at[instant];
    size_t size = parsed.form == FORM_NUMBER ? decimal_format(parsed.amount, buffer->text)
                                             : write_time(pattern, parsed, buffer->text);
    return size ? value_text(buffer->text, size) : time;
}
