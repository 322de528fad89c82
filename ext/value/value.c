#include "value/value.h"

#include <stdio.h>

#include "base/text.h"
#include "value/decimal.h"

enum { SHOWN_BYTES = 120 };

/* The no-break spaces; the figure, thin, zero-width and ideographic ones; the byte-order mark. */
static const char *const WIDE_BLANKS[] = {"\xc2\xa0",     "\xe2\x80\xaf", "\xe2\x80\x87",
                                          "\xe2\x80\x89", "\xe2\x80\x8b", "\xe3\x80\x80",
                                          "\xef\xbb\xbf"};

/* DOS ends a file with it. */
#define CONTROL_Z '\x1a'

/* The size of the blank that the text begins with, or ends with; 0 if there is none. */
static uint32_t blank_size(Value text, bool at_end) {
    if (!text.size)
        return 0;
    char c = text.bytes[at_end ? text.size - 1 : 0];
    if (c == ' ' || (c >= '\t' && c <= '\r') || c == CONTROL_Z)
        return 1;
    if ((unsigned char)c < 0x80)
        return 0;
    for (size_t i = 0; i < COUNT_OF(WIDE_BLANKS); i++) {
        uint32_t size = (uint32_t)strlen(WIDE_BLANKS[i]);
        if (size <= text.size &&
            memcmp(text.bytes + (at_end ? text.size - size : 0), WIDE_BLANKS[i], size) == 0)
            return size;
    }
    return 0;
}

const char *value_wide_blank(size_t number) {
    return number < COUNT_OF(WIDE_BLANKS) ? WIDE_BLANKS[number] : NULL;
}

uint32_t value_leading_blank(Value text) {
    return blank_size(text, false);
}

Value value_trim_slowly(Value text) {
    if (text.type == VALUE_TEXT) {
        for (uint32_t size; (size = blank_size(text, false)); text.size -= size)
            text.bytes += size;
        for (uint32_t size; (size = blank_size(text, true));)
            text.size -= size;
    }
    return text.size ? text : value_null();
}

bool value_identical(Value a, Value b) {
    if (a.type != b.type)
        return false;
    if (value_has_bytes(a))
        return a.size == b.size && (!a.size || memcmp(a.bytes, b.bytes, a.size) == 0);
    return a.type == VALUE_NULL || a.integer == b.integer;
}

bool value_keep(Value *value, Pool *pool) {
    if (!value_has_bytes(*value))
        return true;
    value->bytes = pool_copy(pool, value->bytes, value->size);
    return value->bytes != NULL;
}

bool value_to_flag(Value value, bool *flag) {
    static const char *const words[][2] = {
        {"0", "1"},         {"false", "true"}, {"no", "yes"},     {"f", "t"},
        {"n", "y"},         {"0.0", "1.0"},    {"0,0", "1,0"},    {"0.00", "1.00"},
        {"0,00", "1,00"},   {"off", "on"},     {"nein", "ja"},    {"falsch", "wahr"},
        {"non", "oui"},     {"faux", "vrai"},  {"falso", "vero"}, {"falso", "verdadero"},
        {"onwaar", "waar"}, {"nee", "ja"},     {"no", "si"},      {"no", "x"}};
    Shown number;
    value = value_trim(value);
    if (value.type == VALUE_INTEGER || value.type == VALUE_REAL)
        value = value_text(number.text, value_format_number(value, &number));
    for (size_t i = 0; value.type == VALUE_TEXT && i < COUNT_OF(words); i++) {
        *flag = spells(value.bytes, value.size, words[i][1]);
        if (*flag || spells(value.bytes, value.size, words[i][0]))
            return true;
    }
    return false;
}

size_t value_format_number(Value number, Shown *shown) {
    Decimal decimal = {number.integer, 0};
    if (number.type == VALUE_INTEGER ||
        (decimal_from_real(number.real, &decimal) && decimal_to_real(decimal) == number.real))
        return decimal_format(decimal, shown->text);
    int size = snprintf(shown->text, sizeof shown->text, "%.17g", number.real);
    char *comma = strchr(shown->text, ','); /* the host's locale may write one */
    if (comma)
        *comma = '.';
    return (size_t)size;
}

size_t utf8_character_size(const unsigned char *at, size_t left) {
    if (at[0] < 0x80)
        return at[0] >= ' ' && at[0] != 0x7f;
    size_t size = at[0] >= 0xf0 ? 4 : at[0] >= 0xe0 ? 3 : 2;
    if (at[0] < 0xc2 || size > left)
        return 0;
    uint32_t code = at[0] & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fU);
    }
    bool overlong = (size == 3 && code < 0x800) || (size == 4 && code < 0x10000);
    bool surrogate = code >= 0xd800 && code < 0xe000;
    return overlong || surrogate || code > 0x10ffff || at[0] > 0xf4 ? 0 : size;
}

Encoding value_encoding(Value value) {
    if (value.type != VALUE_TEXT)
        return ENCODING_ASCII;
    const unsigned char *bytes = (const unsigned char *)value.bytes;
    Encoding encoding = ENCODING_ASCII;
    for (size_t i = 0; i < value.size; i++) {
        if (bytes[i] < 0x80)
            continue;
        size_t size = utf8_character_size(bytes + i, value.size - i);
        if (!size)
            return ENCODING_OTHER;
        encoding = ENCODING_UTF8;
        i += size - 1;
    }
    return encoding;
}

/* The code of a control character, or of a mark that changes the direction of text. Otherwise 0. */
static uint32_t steering_code(const unsigned char *at, size_t size) {
    uint32_t code = size == 2   ? (at[0] & 0x1fU) << 6 | (at[1] & 0x3fU)
                    : size == 3 ? (at[0] & 0xfU) << 12 | (at[1] & 0x3fU) << 6 | (at[2] & 0x3fU)
                                : 0;
    bool steers = code < 0xa0 || code == 0x61c || code == 0x200e || code == 0x200f ||
                  (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    return steers ? code : 0;
}

enum { SPELLING_SIZE = sizeof "\\u202e" };

/* Writes the next character or its escape, and steps over it. Returns the bytes written. */
static size_t spell_next(const unsigned char **next, const unsigned char *end, char *spelling) {
    const unsigned char *at = *next;
    size_t size = utf8_character_size(at, (size_t)(end - at));
    uint32_t code = steering_code(at, size);
    *next += size ? size : 1;
    if (!size || code)
        return (size_t)snprintf(spelling, SPELLING_SIZE, code ? "\\u%04x" : "\\x%02x",
                                code ? code & 0xffff : *at);
    memcpy(spelling, at, size);
    return size;
}

void text_add_printable(Text *text, const char *lines) {
    const unsigned char *at = (const unsigned char *)lines, *end = at + strlen(lines);
    char spelling[SPELLING_SIZE];
    while (at < end) {
        if (*at == '\n' || *at == '\t')
            text_add(text, (const char *)at++, 1);
        else
            text_add(text, spelling, spell_next(&at, end, spelling));
    }
}

static Shown show_bytes(const char *bytes, size_t size, const char *quote) {
    Shown shown;
    const unsigned char *at = (const unsigned char *)bytes, *end = at + size;
    size_t used = (size_t)snprintf(shown.text, sizeof shown.text, "%s", quote);
    while (at < end && used < SHOWN_BYTES)
        used += spell_next(&at, end, shown.text + used);
    (void)snprintf(shown.text + used, sizeof shown.text - used, "%s%s", at < end ? "..." : "",
                   quote);
    return shown;
}

Shown value_show(Value value) {
    if (value_has_bytes(value))
        return show_bytes(value.size ? value.bytes : "", value.size, "'");
    Shown shown = {"NULL"};
    if (value.type != VALUE_NULL)
        value_format_number(value, &shown);
    return shown;
}

Shown name_show(const char *name) {
    return show_bytes(name, strlen(name), "");
}

bool argument_fail(Context *context, FaultCode code, const char *name, Shown value,
                   const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    bool is_recorded = context_record(context, code, format, arguments);
    va_end(arguments);
    if (!is_recorded)
        return false;
    memcpy(context->failure.argument, name_show(name).text, SHOWN_SIZE);
    memcpy(context->failure.value, value.text, SHOWN_SIZE);
    return false;
}
