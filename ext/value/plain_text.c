#include "value/plain_text.h"

enum { MOST_DIGITS = 18, DATE_SIZE = 10, DATE_AND_TIME_SIZE = 19 };

static inline bool read_digits(const char *text, size_t size, int64_t *number) {
    int64_t sum = 0;
    for (size_t i = 0; i < size; i++) {
        unsigned digit = (unsigned char)text[i] - (unsigned)'0';
        if (digit > 9)
            return false;
        sum = sum * 10 + digit;
    }
    *number = sum;
    return true;
}

/* H:MM, HH:MM or H:MM:SS, filled up to HH:MM:SS. */
static bool read_short_clock(const char *text, size_t size, int64_t *seconds) {
    uint64_t word = plain_word("00:00:00");
    unsigned shift = size == 5 ? 0 : 8;
    for (size_t i = 0; i < size; i++, shift += 8)
        word = (word & ~((uint64_t)0xff << shift)) | (uint64_t)(unsigned char)text[i] << shift;
    return plain_clock(word, seconds);
}

static bool read_date_and_time(const char *text, int64_t *seconds) {
    uint64_t pairs;
    int64_t century;
    if (!read_digits(text, 2, &century) ||
        !plain_pairs(plain_word(text + 2), "00-00-00", "\x76\x76\x7f\x76\x76\x7f\x76\x76", &pairs))
        return false;
    Date date = {century * 100 + (int64_t)(pairs & 0xff), (int64_t)(pairs >> 24 & 0xff),
                 (int64_t)(pairs >> 48 & 0xff)};
    if ((text[DATE_SIZE] != ' ' && text[DATE_SIZE] != 'T') || !date_exists(date) ||
        !plain_clock(plain_word(text + DATE_SIZE + 1), seconds) || *seconds > SECONDS_PER_DAY)
        return false;
    *seconds += date_to_days(date) * SECONDS_PER_DAY;
    return true;
}

Form plain_text_parse_other(const char *text, size_t size, int64_t *whole) {
    if (size == DATE_AND_TIME_SIZE)
        return read_date_and_time(text, whole) ? FORM_LOCAL : FORM_NONE;
    if (size == DATE_AND_TIME_SIZE + 1 && text[DATE_AND_TIME_SIZE] == 'Z')
        return read_date_and_time(text, whole) ? FORM_UTC : FORM_NONE;
    if ((size == 4 || size == 5 || size == 7) && text[size - 3] == ':')
        return read_short_clock(text, size, whole) ? FORM_CLOCK : FORM_NONE;
    return size && size <= MOST_DIGITS && read_digits(text, size, whole) ? FORM_NUMBER : FORM_NONE;
}
