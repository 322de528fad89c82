/* One cell of a table, an argument or a result, as SQL has it. */
#ifndef RAIL_VALUE_VALUE_H
#define RAIL_VALUE_VALUE_H

#include <string.h>

#include "base/text.h"

/* In the order in which the spellings of one id are preferred. */
typedef enum { VALUE_NULL, VALUE_INTEGER, VALUE_REAL, VALUE_TEXT, VALUE_BLOB } ValueType;

/* Text is borrowed, and need not end in a zero. */
typedef struct {
    ValueType type;
    uint32_t size;
    union {
        int64_t integer;
        double real;
        const char *bytes;
    };
} Value;

static inline Value value_null(void) {
    return (Value){.type = VALUE_NULL};
}

static inline Value value_integer(int64_t integer) {
    return (Value){.type = VALUE_INTEGER, .integer = integer};
}

static inline Value value_real(double real) {
    return (Value){.type = VALUE_REAL, .real = real};
}

static inline Value value_text(const char *bytes, size_t size) {
    return (Value){.type = VALUE_TEXT, .size = (uint32_t)size, .bytes = bytes};
}

static inline Value value_string(const char *string) {
    return value_text(string, strlen(string));
}

static inline bool value_has_bytes(Value value) {
    return value.type == VALUE_TEXT || value.type == VALUE_BLOB;
}

/* The blank characters past ASCII, from 0 until it gives NULL. The others are at most a space. */
const char *value_wide_blank(size_t number);

/* The size in bytes of the one blank character that the text begins with, or 0. */
uint32_t value_leading_blank(Value text);

Value value_trim_slowly(Value text);

/* Text without the white space, no-break spaces and byte-order marks at its ends. Text that has
 * nothing else becomes NULL, as does an empty blob. */
static inline Value value_trim(Value value) {
    if (!value_has_bytes(value))
        return value;
    if (value.size && (signed char)value.bytes[0] > ' ' &&
        (signed char)value.bytes[value.size - 1] > ' ')
        return value;
    return value_trim_slowly(value);
}

static inline bool value_is_blank(Value value) {
    return value_trim(value).type == VALUE_NULL;
}

/* ASCII is in every encoding; what is neither that nor UTF-8 is most often Latin-1. */
typedef enum { ENCODING_ASCII, ENCODING_UTF8, ENCODING_OTHER } Encoding;

/* The size of the printable UTF-8 character at `at`, or 0 if there is none. */
size_t utf8_character_size(const unsigned char *at, size_t left);

/* What is not text counts as ASCII. */
Encoding value_encoding(Value value);

/* The same type and the same content. */
bool value_identical(Value a, Value b);

/* Moves the value's bytes, if it has any, into the pool. */
bool value_keep(Value *value, Pool *pool);

/* Reads 1, 0, true, false, yes, no and the like, also as spreadsheets write them in Europe. */
bool value_to_flag(Value value, bool *flag);

/* Room for a number or a time as text, or for a value as a message quotes it. */
typedef struct {
    char text[SHOWN_SIZE];
} Shown;

/* A value as SQL would write it, cut short if it is long. Always valid UTF-8 on one line. */
Shown value_show(Value value);

/* The same for the name of a table or column, which gets no quotes. */
Shown name_show(const char *name);

/* Appends lines that may quote a user's words, with all else that is not printable spelled out. */
void text_add_printable(Text *text, const char *lines);

/* As context_fail(), for a fault in the value of an argument. */
bool argument_fail(Context *context, FaultCode code, const char *name, Shown value,
                   const char *format, ...) PRINTF_LIKE(5, 6);

/* Writes an integer or a real as text, and returns its length. A whole real has no point. */
size_t value_format_number(Value number, Shown *shown);

#endif
