/* The spellings that programs write for whole numbers and times, read in one pass: 28800, 8:00,
 * 08:00:00, 2027-03-02 08:00:00 and 2027-03-02T08:00:00Z. A short cut past quantity_parse(), which
 * gives the same for them and knows all the others. */
#ifndef RAIL_VALUE_PLAIN_TEXT_H
#define RAIL_VALUE_PLAIN_TEXT_H

#include "value/time_text.h"

/* Eight bytes, the first one lowest. Compilers make one load of it. */
static inline uint64_t plain_word(const char *text) {
    const unsigned char *at = (const unsigned char *)text;
    return (uint64_t)at[0] | (uint64_t)at[1] << 8 | (uint64_t)at[2] << 16 | (uint64_t)at[3] << 24 |
           (uint64_t)at[4] << 32 | (uint64_t)at[5] << 40 | (uint64_t)at[6] << 48 |
           (uint64_t)at[7] << 56;
}

/* Reads three pairs of digits that are laid out like `zeros`, into bytes 0, 3 and 6 of `pairs`.
 * `room` has for each byte what it may take on before it reaches 0x80. */
static inline bool plain_pairs(uint64_t word, const char *zeros, const char *room,
                               uint64_t *pairs) {
    uint64_t digits = word ^ plain_word(zeros);
    *pairs = digits * 10 + (digits >> 8);
    return !((digits | (digits + plain_word(room))) & 0x8080808080808080U);
}

/* HH:MM:SS as one word. */
static inline bool plain_clock(uint64_t word, int64_t *seconds) {
    uint64_t pairs;
    bool ok = plain_pairs(word, "00:00:00", "\x76\x76\x7f\x7a\x76\x7f\x7a\x76", &pairs);
    *seconds = (int64_t)((pairs & 0xff) * SECONDS_PER_HOUR +
                         (pairs >> 24 & 0xff) * SECONDS_PER_MINUTE + (pairs >> 48 & 0xff));
    return ok;
}

/* All but HH:MM:SS. */
Form plain_text_parse_other(const char *text, size_t size, int64_t *whole);

/* FORM_NONE for any other text. */
static inline Form plain_text_parse(const char *text, size_t size, int64_t *whole) {
    return size == 8 && plain_clock(plain_word(text), whole)
               ? FORM_CLOCK
               : plain_text_parse_other(text, size, whole);
}

#endif
