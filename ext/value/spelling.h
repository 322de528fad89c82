/* Text that looks like other text: with a no-break space for a space, or a letter and its accent as
 * two characters, as macOS writes them. */
#ifndef RAIL_VALUE_SPELLING_H
#define RAIL_VALUE_SPELLING_H

#include "base/text.h"
#include "value/value.h"

/* One or two characters, and the usual one that they look like. 0 is none. */
typedef struct {
    uint32_t from[2], to;
} Respelling;

/* A quick test, which is true of all text that has an unusual spelling, and of little else. */
bool spelling_may_be_unusual(Value text);

/* Appends valid UTF-8 in its usual spelling. Returns the first change, or one from 0. */
Respelling spelling_add_usual(Text *usual, Value text);

#endif
