#include "chart/label.h"

#include <stdarg.h>
#include <stdio.h>

#define ELLIPSIS "\xe2\x80\xa6"

enum { MAX_NAME_SIZE = 160 };

typedef struct {
    uint32_t code;
    size_t size;
} Character;

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

static Character character_at(const char *at) {
    Character character = {(unsigned char)at[0], 1};
    uint32_t rest = 0;
    while (continues_character(at[character.size]))
        rest = rest << 6 | ((unsigned char)at[character.size++] & 0x3fU);
    if (character.size > 1)
        character.code = (character.code & 0x7fU >> character.size) << 6 * (character.size - 1);
    character.code |= rest;
    return character;
}

Label label_print(const char *format, ...) {
    Label label;
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(label.text, sizeof label.text, format, arguments);
    va_end(arguments);
    if (size >= (int)sizeof label.text) { /* the last character may be incomplete */
        size_t end = sizeof label.text - 2;
        while (end && continues_character(label.text[end]))
            end--;
        label.text[end] = '\0';
    }
    return label;
}

/* Controls beyond ASCII, line breaks, the marks that turn the text around them about, and the two
 * characters that XML forbids. */
static bool is_invisible(uint32_t code) {
    return (code >= 0x80 && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xfffe || code == 0xffff;
}

Label label_of(Value value) {
    Shown shown = value_show(value_is_blank(value) ? value : value_trim(value));
    const char *at = shown.text;
    if (value_has_bytes(value)) { /* drop the quotes */
        shown.text[strlen(shown.text) - 1] = '\0';
        at++;
    }
    Label label;
    size_t used = 0;
    for (Character character; *at && used < MAX_NAME_SIZE; at += character.size) {
        character = character_at(at);
        if (is_invisible(character.code)) {
            used += (size_t)snprintf(label.text + used, 12, "\\u%04x", (unsigned)character.code);
        } else {
            memcpy(label.text + used, at, character.size);
            used += character.size;
        }
    }
    (void)snprintf(label.text + used, 4, "%s", *at ? "..." : "");
    return label;
}

Label label_of_path(const Roster *roster, uint32_t path) {
    uint32_t train = roster->train_of[path];
    Label name = label_of(roster_train_id(roster, path));
    if (roster->first_path[train + 1] - roster->first_path[train] == 1 ||
        roster->paths[path].name == NONE)
        return name;
    return label_print("%s (%s)", name.text, label_of(roster_path_id(roster, path)).text);
}

Label label_count(size_t count, const char *noun) {
    return label_print("%zu %s%s", count, noun, count == 1 ? "" : "s");
}

static double character_width(uint32_t code) {
    if (code >= 0x80)
        return FONT_SIZE * (code < 0x180 ? 0.8 : code < 0x1f000 ? 1.05 : 1.3);
    if (strchr(" !'(),-./:;I[\\]fijlrt|", (int)code))
        return FONT_SIZE * 0.38;
    if (strchr("%@MWmw", (int)code))
        return FONT_SIZE;
    if ((code >= 'A' && code <= 'Z') || strchr("#&+<=>^~", (int)code))
        return FONT_SIZE * 0.77;
    return FONT_SIZE * 0.64;
}

double label_width(const char *text) {
    double width = 0;
    for (Character character; *text; text += character.size) {
        character = character_at(text);
        width += character_width(character.code);
    }
    return width;
}

Label label_fit(const char *text, double width) {
    double left = label_width(text), half = (width - label_width(ELLIPSIS)) / 2, used = 0;
    if (left <= width)
        return label_print("%s", text);
    const char *head_end = text, *tail = text;
    while (*tail && left > half) {
        Character character = character_at(tail);
        used += character_width(character.code);
        left -= character_width(character.code);
        tail += character.size;
        head_end = used <= half ? tail : head_end;
    }
    return label_print("%.*s" ELLIPSIS "%s", (int)(head_end - text), text, tail);
}
