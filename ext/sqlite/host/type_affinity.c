#include "sqlite/host/type_affinity.h"

#include "base/text.h"
#include "sqlite/host/host.h"
#include "value/decimal.h"

#define INTEGER_LIMIT 9223372036854775808.0
#define SMALLEST_KEY 1e-4

enum { IGNORED_BITS = 12 };

static bool is_like(const char *type, const char *pattern) {
    return sqlite3_strlike(pattern, type, 0) == 0;
}

TypeAffinity type_affinity_of(const char *type) {
    if (is_like(type, "%int%"))
        return AFFINITY_INTEGER;
    if (is_like(type, "%char%") || is_like(type, "%clob%") || is_like(type, "%text%"))
        return AFFINITY_TEXT;
    if (!*type || is_like(type, "%blob%") || is_like(type, "any"))
        return AFFINITY_NONE;
    return is_like(type, "%real%") || is_like(type, "%floa%") || is_like(type, "%doub%")
               ? AFFINITY_REAL
               : AFFINITY_NUMERIC;
}

const char *type_affinity_name(TypeAffinity affinity) {
    static const char *const names[] = {"", "TEXT", "INTEGER", "NUMERIC", "REAL"};
    return names[affinity];
}

static bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static const char *skip_digits(const char *at, const char *end) {
    while (at < end && is_digit(*at))
        at++;
    return at;
}

static const char *skip_sign(const char *at, const char *end) {
    return at + (at < end && (*at == '+' || *at == '-'));
}

/* The text without its spaces if SQLite takes it for a number, and otherwise NULL. */
static Value numeric_text(Value text) {
    const char *first = text.bytes, *end = first + text.size;
    while (first < end && is_space(*first))
        first++;
    while (first < end && is_space(end[-1]))
        end--;
    const char *digits = skip_sign(first, end), *at = skip_digits(digits, end);
    bool has_point = at < end && *at == '.';
    at = skip_digits(at + has_point, end);
    if (at - digits == has_point)
        return value_null();
    if (at < end && to_lower(*at) == 'e') {
        digits = skip_sign(at + 1, end);
        at = skip_digits(digits, end);
    }
    return at == end && at > digits ? value_text(first, (size_t)(end - first)) : value_null();
}

/* Text stays text if it is no number, or is past 64 bits. */
static Value to_number(Value value) {
    Value text = value.type == VALUE_TEXT ? numeric_text(value) : value_null();
    Decimal number;
    if (text.size && decimal_parse(text.bytes, text.size, &number) == NUMBER_OK)
        value = decimal_to_value(number);
    bool is_whole = value.type == VALUE_REAL && value.real > -INTEGER_LIMIT &&
                    value.real < INTEGER_LIMIT && (double)(int64_t)value.real == value.real;
    return is_whole ? value_integer((int64_t)value.real) : value;
}

Value type_affinity_convert(TypeAffinity affinity, Value value, Shown *buffer) {
    if (affinity == AFFINITY_NONE || value.type == VALUE_NULL || value.type == VALUE_BLOB)
        return value;
    if (affinity != AFFINITY_TEXT) {
        value = to_number(value);
        return affinity == AFFINITY_REAL && value.type == VALUE_INTEGER
                   ? value_real((double)value.integer)
                   : value;
    }
    if (value.type == VALUE_REAL)
        return value_string(
            sqlite3_snprintf(sizeof buffer->text, buffer->text, "%!.15g", value.real));
    return value.type == VALUE_TEXT ? value
                                    : value_text(buffer->text, value_format_number(value, buffer));
}

/* SQLite rounds as it converts between text and reals, so only a number's first twelve digits or so
 * count, and none if it is very large or very small. */
Value equality_key(TypeAffinity affinity, Value value, Shown *buffer) {
    if (value.type == VALUE_NULL)
        return value;
    if (value.type == VALUE_BLOB || (value.type == VALUE_TEXT && !numeric_text(value).size))
        return value_text(value.bytes, value.size);
    value = to_number(value);
    if (affinity > AFFINITY_TEXT && value.type == VALUE_INTEGER)
        return value_text(buffer->text, value_format_number(value, buffer));
    double number = value.type == VALUE_INTEGER ? (double)value.integer
                    : value.type == VALUE_REAL  ? value.real
                                                : 0;
    double size = number < 0 ? -number : number;
    uint64_t bits = 0;
    if (size > SMALLEST_KEY && size < INTEGER_LIMIT * (1 - SMALLEST_KEY))
        memcpy(&bits, &number, sizeof bits);
    bits = (bits + (1U << IGNORED_BITS) / 3) >> IGNORED_BITS; /* no round number is at an edge */
    buffer->text[0] = '\0';
    memcpy(buffer->text + 1, &bits, sizeof bits);
    return value_text(buffer->text, 1 + sizeof bits);
}
