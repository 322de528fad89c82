#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void text_add(Text *text, const char *bytes, size_t size) {
    if (!size || !array_reserve(text->pool, &text->bytes, text->bytes.count + size + 1))
        return;
    memcpy(text->bytes.at + text->bytes.count, bytes, size);
    text->bytes.count += size;
    text->bytes.at[text->bytes.count] = '\0';
}

void text_add_string(Text *text, const char *string) {
    text_add(text, string, strlen(string));
}

void text_print(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (!array_reserve(text->pool, &text->bytes, text->bytes.count + size + 1))
        return;
    va_start(arguments, format);
    (void)vsnprintf(text->bytes.at + text->bytes.count, size + 1, format, arguments);
    va_end(arguments);
    text->bytes.count += size;
}

void text_add_quoted(Text *text, char quote, const char *bytes, size_t size) {
    text_add(text, &quote, 1);
    for (size_t i = 0; i < size; i++) {
        text_add(text, &quote, bytes[i] == quote);
        text_add(text, bytes + i, 1);
    }
    text_add(text, &quote, 1);
}

void text_add_item(Text *text, const char *separator, const char *string) {
    if (text->bytes.count)
        text_add_string(text, separator);
    text_add_string(text, string);
}

const char *text_string(const Text *text) {
    return text->bytes.count ? text->bytes.at : "";
}

void text_reset(Text *text) {
    text->bytes.count = 0;
}

bool spells(const char *bytes, size_t size, const char *word) {
    if (size != strlen(word))
        return false;
    for (size_t i = 0; i < size; i++)
        if (to_lower(bytes[i]) != to_lower(word[i]))
            return false;
    return true;
}
