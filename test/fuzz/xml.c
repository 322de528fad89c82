#include "xml.h"

#include <stdlib.h>

static const char NAME_LETTERS[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-:";

static bool take(const char **at, const char *word) {
    size_t size = strlen(word);
    bool found = strncmp(*at, word, size) == 0;
    *at += found ? size : 0;
    return found;
}

static size_t take_any(const char **at, const char *letters) {
    size_t size = strspn(*at, letters);
    *at += size;
    return size;
}

static bool is_character(long code) {
    return code >= ' ' || code == '\t' || code == '\n' || code == '\r';
}

static bool take_reference(const char **at) {
    if (!take(at, "#"))
        return take(at, "amp;") || take(at, "lt;") || take(at, "gt;") || take(at, "quot;") ||
               take(at, "apos;");
    char *end;
    int base = take(at, "x") ? 16 : 10;
    long code = strtol(*at, &end, base);
    *at = end;
    return is_character(code) && take(at, ";");
}

/* Stops before `end`. */
static bool take_text(const char **at, char end) {
    while (**at != end) {
        if (**at == '<' || !is_character((unsigned char)**at) || take(at, "]]>") ||
            take(at, "\xef\xbf\xbe") || take(at, "\xef\xbf\xbf"))
            return false;
        if (*(*at)++ == '&' && !take_reference(at))
            return false;
    }
    return true;
}

static bool take_attributes(const char **at) {
    while (take_any(at, " \n") && take_any(at, NAME_LETTERS)) {
        if (!take(at, "=") || (**at != '\'' && **at != '"'))
            return false;
        char quote = *(*at)++;
        if (!take_text(at, quote))
            return false;
        ++*at;
    }
    return true;
}

static bool take_element(const char **at) {
    const char *name = *at + 1;
    size_t size = take(at, "<") ? take_any(at, NAME_LETTERS) : 0;
    if (!size || !take_attributes(at))
        return false;
    if (!take(at, ">"))
        return take(at, "/>");
    while (take_text(at, '<')) {
        if (take(at, "</"))
            return strncmp(*at, name, size) == 0 && take_any(at, NAME_LETTERS) == size &&
                   take(at, ">");
        if (!take_element(at))
            return false;
    }
    return false;
}

bool is_xml(const char *text, size_t size) {
    const char *at = text;
    if (!is_utf8(text, size) || !take_element(&at))
        return false;
    take_any(&at, "\n");
    return at == text + size;
}
