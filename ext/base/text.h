/* A string that grows. A failure is left in the pool's context: append freely, then test once. */
#ifndef RAIL_BASE_TEXT_H
#define RAIL_BASE_TEXT_H

#include "base/pool.h"

typedef struct {
    Pool *pool;
    ARRAY(char) bytes;
} Text;

void text_add(Text *text, const char *bytes, size_t size);
void text_add_string(Text *text, const char *string);
void text_print(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);

/* Appends an SQL identifier or string, by its quote, which is doubled within. */
void text_add_quoted(Text *text, char quote, const char *bytes, size_t size);

/* Appends `separator` unless the text is empty, then the string. */
void text_add_item(Text *text, const char *separator, const char *string);

/* The text so far, ending in a zero. */
const char *text_string(const Text *text);

void text_reset(Text *text);

/* Character classes of ASCII: those of <ctype.h> follow the host's locale. */
static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline char to_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* Whether the bytes spell `word`, whatever the case of either. */
bool spells(const char *bytes, size_t size, const char *word);

#endif
