#include "table/column_name.h"

#include "base/text.h"

enum { NAME_SIZE = 32, MAX_PLACE_DIGITS = 9 };

typedef struct {
    char text[NAME_SIZE];
} PlainName;

/* In lower case, and without what people put between words; \xa0 is Latin-1's no-break space. Empty
 * if it is too long for a field. */
static PlainName plain_name(Value name) {
    PlainName plain = {{0}};
    size_t size = 0;
    name = value_trim(name);
    for (uint32_t i = 0; name.type == VALUE_TEXT && i < name.size; i++) {
        bool is_visible = (signed char)name.bytes[i] > ' ';
        uint32_t blank =
            is_visible ? 0 : value_leading_blank(value_text(name.bytes + i, name.size - i));
        i += blank ? blank - 1 : 0;
        if (blank || strchr("_-\"\xa0", name.bytes[i]))
            continue;
        if (size + 1 == NAME_SIZE)
            return (PlainName){{0}};
        plain.text[size++] = to_lower(name.bytes[i]);
    }
    return plain;
}

Fit column_name_fit(Value name, const Field *field) {
    PlainName given = plain_name(name), wanted = plain_name(value_string(field->name));
    size_t size = strlen(wanted.text);
    if (strncmp(given.text, wanted.text, size) == 0) {
        if (!given.text[size])
            return FIT_EXACT;
        if (strcmp(given.text + size, "id") == 0)
            return FIT_WITH_ID;
    }
    return field->alias && strcmp(given.text, field->alias) == 0 ? FIT_ALIAS : FIT_NONE;
}

bool column_names_are_alike(Value a, Value b) {
    PlainName first = plain_name(a), second = plain_name(b);
    return *first.text && strcmp(first.text, second.text) == 0;
}

Value column_name_before_numbering(const char *name, uint32_t column) {
    const char *mark = strrchr(name, '_');
    if (!mark || strlen(mark + 1) > MAX_PLACE_DIGITS)
        return value_null();
    uint32_t place = 0;
    for (const char *at = mark + 1; *at; at++) {
        if (!is_digit(*at))
            return value_null();
        place = place * 10 + (uint32_t)(*at - '0');
    }
    return place == column + 1 ? value_text(name, (size_t)(mark - name)) : value_null();
}

bool column_name_is_blank(const char *name, uint32_t column) {
    Value stem = column_name_before_numbering(name, column);
    stem = value_trim(stem.type == VALUE_NULL ? value_string(name) : stem);
    return stem.type == VALUE_NULL || value_identical(stem, value_string("?"));
}
