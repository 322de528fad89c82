/* Writes JSON. A comma goes in by itself wherever one is due. */
#ifndef RAIL_VALUE_JSON_H
#define RAIL_VALUE_JSON_H

#include "base/text.h"
#include "value/ids.h"

/* `bracket` is one of [ { for json_open() and one of ] } for json_close(). */
void json_open(Text *json, char bracket);
void json_close(Text *json, char bracket);

/* The name of an object's next member. A number is written as a string. */
void json_key(Text *json, Value key);

/* JSON has no blobs: one is written as the string x'0a1b'. */
void json_value(Text *json, Value value);

/* An array of these ids, each once and in their order. Sorts `numbers`. */
void json_id_set(Text *json, const Ids *ids, uint32_t *numbers, size_t count);

static inline Value json_result(const Text *json) {
    return value_text(text_string(json), json->bytes.count);
}

#endif
