#include "value/json.h"

#include <float.h>

#include "base/sort.h"

static void separate(Text *json) {
    if (json->bytes.count && !strchr("[{:", json->bytes.at[json->bytes.count - 1]))
        text_add(json, ",", 1);
}

static void add_hex(Text *json, char byte) {
    static const char hex[] = "0123456789abcdef";
    char digits[] = {hex[(unsigned char)byte >> 4], hex[byte & 15]};
    text_add(json, digits, sizeof digits);
}

static void add_string(Text *json, const char *bytes, size_t size) {
    size_t plain = 0;
    text_add(json, "\"", 1);
    for (size_t i = 0; i < size; i++) {
        bool is_control = (unsigned char)bytes[i] < ' ';
        if (!is_control && bytes[i] != '"' && bytes[i] != '\\')
            continue;
        text_add(json, bytes + plain, i - plain);
        text_add_string(json, is_control ? "\\u00" : "\\");
        if (is_control)
            add_hex(json, bytes[i]);
        plain = i + is_control;
    }
    text_add(json, bytes + plain, size - plain);
    text_add(json, "\"", 1);
}

static void add_blob(Text *json, Value blob) {
    text_add_string(json, "\"x'");
    for (size_t i = 0; i < blob.size; i++)
        add_hex(json, blob.bytes[i]);
    text_add_string(json, "'\"");
}

void json_open(Text *json, char bracket) {
    separate(json);
    text_add(json, &bracket, 1);
}

void json_close(Text *json, char bracket) {
    text_add(json, &bracket, 1);
}

void json_key(Text *json, Value key) {
    Shown number;
    if (!value_has_bytes(key))
        key = value_text(number.text, value_format_number(key, &number));
    json_value(json, key);
    text_add(json, ":", 1);
}

void json_value(Text *json, Value value) {
    Shown number;
    separate(json);
    if (value.type == VALUE_NULL)
        text_add_string(json, "null");
    else if (value.type == VALUE_TEXT)
        add_string(json, value.bytes, value.size);
    else if (value.type == VALUE_BLOB)
        add_blob(json, value);
    else if (value.type == VALUE_REAL && (value.real > DBL_MAX || value.real < -DBL_MAX))
        text_add_string(json, value.real > 0 ? "9e999" : "-9e999");
    else
        text_add(json, number.text, value_format_number(value, &number));
}

void json_id_set(Text *json, const Ids *ids, uint32_t *numbers, size_t count) {
    if (!sort_indices(json->pool->context, numbers, count))
        return;
    json_open(json, '[');
    for (size_t i = 0; i < count; i++)
        if (!i || numbers[i] != numbers[i - 1])
            json_value(json, ids_value(ids, numbers[i]));
    json_close(json, ']');
}
