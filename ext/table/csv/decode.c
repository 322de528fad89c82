#include "table/csv/decode.h"

#include "table/csv/scanner.h"

enum { BYTES_SAMPLED = 400, BYTES_BETWEEN_POLLS = 1 << 16 };

#define BYTES(literal) literal, sizeof(literal) - 1
#define SAVE_AS_CSV HINT "Save the table as CSV"
#define SAVE_AS_UTF8 HINT "Save the file as UTF-8"

typedef struct {
    const char *bytes;
    size_t size;
} FileSignature;

static const FileSignature MARKS[CHARSET_COUNT] = {
    [CHARSET_UTF32LE] = {BYTES("\xff\xfe\0\0")}, [CHARSET_UTF32BE] = {BYTES("\0\0\xfe\xff")},
    [CHARSET_UTF8] = {BYTES("\xef\xbb\xbf")},    [CHARSET_UTF16LE] = {BYTES("\xff\xfe")},
    [CHARSET_UTF16BE] = {BYTES("\xfe\xff")},
};

static const struct {
    FileSignature start;
    const char *what;
} OTHER_FORMATS[] = {
    {{BYTES("PK\3\4")}, "a workbook or an archive" SAVE_AS_CSV},
    {{BYTES("PK\5\6")}, "an empty archive" SAVE_AS_CSV},
    {{BYTES("\xd0\xcf\x11\xe0")}, "a workbook or a document of Office" SAVE_AS_CSV},
    {{BYTES("%PDF-")}, "a PDF document" SAVE_AS_CSV},
    {{BYTES("{\\rtf")}, "an RTF document" SAVE_AS_CSV},
    {{BYTES("SQLite format 3\0")}, "an SQLite database" HINT "Open it as one"},
    {{BYTES("PAR1\x15")}, "a Parquet file" SAVE_AS_CSV},
    {{BYTES("\x89PNG")}, "a picture" SAVE_AS_CSV},
    {{BYTES("\xff\xd8\xff")}, "a picture" SAVE_AS_CSV},
    {{BYTES("\x1f\x8b")}, "compressed by gzip" HINT "Unpack it"},
    {{BYTES("\xfd"
            "7zXZ")},
     "compressed by xz" HINT "Unpack it"},
    {{BYTES("\x28\xb5\x2f\xfd")}, "compressed by zstd" HINT "Unpack it"},
    {{BYTES("BZh91AY")}, "compressed by bzip2" HINT "Unpack it"},
    {{BYTES("7z\xbc\xaf")}, "an archive" HINT "Unpack it"},
};

/* Its bytes from 0x80 to 0x9f, of which five mean nothing. The others are those of Unicode. */
static const uint16_t WINDOWS_1252[32] = {
    0x20ac, 0,      0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0,      0x017d, 0,      0,      0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0,      0x017e, 0x0178};

bool csv_check_size(const CsvFile *file, Context *context, size_t size) {
    if (size <= CSV_MAX_SIZE)
        return true;
    csv_fail(file, context, 0,
             "it has more than the limit of 2 GB" HINT "Split it<, or load it with .import>");
    context->failure.code = FAULT_LIMIT;
    return false;
}

static bool begins_with(const FileBytes *bytes, FileSignature start) {
    return start.size && bytes->count >= start.size &&
           memcmp(bytes->at, start.bytes, start.size) == 0;
}

static Charset marked_charset(const FileBytes *bytes) {
    for (Charset charset = 0; charset < CHARSET_COUNT; charset++)
        if (begins_with(bytes, MARKS[charset]))
            return charset;
    return CHARSET_UNKNOWN;
}

/* A table is mostly ASCII, which leaves the upper bytes of a wide character at zero. */
static Charset wide_charset(const FileBytes *bytes) {
    size_t zeros[4] = {0},
           groups = (bytes->count < BYTES_SAMPLED ? bytes->count : BYTES_SAMPLED) / 4;
    for (size_t i = 0; i < 4 * groups; i++)
        zeros[i % 4] += !bytes->at[i];
    unsigned mostly = 0, seldom = 0;
    for (unsigned i = 0; i < 4; i++) {
        mostly |= (unsigned)(2 * zeros[i] > groups) << i;
        seldom |= (unsigned)(8 * zeros[i] < groups) << i;
    }
    if (seldom & 1)
        return mostly == 0xe ? CHARSET_UTF32LE : mostly == 0xa ? CHARSET_UTF16LE : CHARSET_UNKNOWN;
    if (seldom & 8)
        return mostly == 0x7 ? CHARSET_UTF32BE : mostly == 0x5 ? CHARSET_UTF16BE : CHARSET_UNKNOWN;
    return CHARSET_UNKNOWN;
}

/* Zeros count only before other bytes, since some programs fill up a file with them. */
static bool is_binary(const FileBytes *bytes) {
    size_t size = bytes->count < BYTES_SAMPLED ? bytes->count : BYTES_SAMPLED, controls = 0;
    while (size && !bytes->at[size - 1])
        size--;
    for (size_t i = 0; i < size; i++) {
        unsigned char c = (unsigned char)bytes->at[i];
        controls += c < '\t' || (c > '\r' && c < 0x1a);
    }
    return (!size && bytes->count) || (controls > 3 && controls * 25 > size);
}

bool csv_refuse_other_formats(const CsvFile *file, const FileBytes *bytes, Context *context) {
    for (size_t i = 0; i < COUNT_OF(OTHER_FORMATS); i++)
        if (begins_with(bytes, OTHER_FORMATS[i].start))
            return csv_fail(file, context, 0, "it is %s", OTHER_FORMATS[i].what);
    return marked_charset(bytes) || wide_charset(bytes) || !is_binary(bytes) ||
           csv_fail(file, context, 0, "it is no table, but binary data" SAVE_AS_CSV);
}

/* Whether the eight bytes are ASCII, and none is zero. */
static bool is_plain_word(const char *at) {
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return !((word | (word - 0x0101010101010101)) & 0x8080808080808080);
}

/* The letters and signs of the usual scripts. As Windows-1252 they are pairs that no name has. */
static bool is_surely_utf8(unsigned char first) {
    return first <= 0xc5 || (first >= 0xce && first <= 0xd1) || (first >= 0xd7 && first <= 0xd9) ||
           first >= 0xe0;
}

typedef struct {
    const char *zero, *invalid; /* the first of each, or NULL */
    bool has_utf8;
} ByteSurvey;

static bool survey_bytes(const char *at, const char *end, Context *context, ByteSurvey *survey) {
    for (const char *polled = at; at < end && !survey->zero;) {
        if (at - polled > BYTES_BETWEEN_POLLS) {
            polled = at;
            if (!context_work(context, BYTES_BETWEEN_POLLS))
                return false;
        }
        if (end - at >= 8 && is_plain_word(at)) {
            at += 8;
        } else if ((unsigned char)*at < 0x80) {
            survey->zero = *at ? NULL : at;
            at++;
        } else {
            size_t size = utf8_character_size((const unsigned char *)at, (size_t)(end - at));
            survey->has_utf8 |= size && is_surely_utf8((unsigned char)*at);
            survey->invalid = size || survey->invalid ? survey->invalid : at;
            at += size ? size : 1;
        }
    }
    return true;
}

static uint32_t unit_at(const unsigned char *at, size_t size, bool is_big_endian) {
    uint32_t unit = 0;
    for (size_t i = 0; i < size; i++)
        unit = unit << 8 | at[is_big_endian ? i : size - 1 - i];
    return unit;
}

/* Steps over one character, and returns its code, or NONE if it is not valid. */
static uint32_t take_code(const unsigned char **at, const unsigned char *end, Charset charset) {
    if (charset == CHARSET_WINDOWS) {
        uint32_t byte = *(*at)++;
        return byte < 0x80 || byte >= 0xa0 ? byte
               : WINDOWS_1252[byte - 0x80] ? WINDOWS_1252[byte - 0x80]
                                           : NONE;
    }
    bool is_big_endian = charset == CHARSET_UTF16BE || charset == CHARSET_UTF32BE;
    size_t size = charset == CHARSET_UTF16LE || charset == CHARSET_UTF16BE ? 2 : 4;
    if ((size_t)(end - *at) < size)
        return NONE;
    uint32_t code = unit_at(*at, size, is_big_endian);
    *at += size;
    if (size == 2 && code >> 10 == 0xd800 >> 10 && end - *at >= 2) {
        uint32_t low = unit_at(*at, size, is_big_endian);
        *at += size;
        return low >> 10 == 0xdc00 >> 10 ? 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff)) : NONE;
    }
    return code > 0x10ffff || code >> 11 == 0xd800 >> 11 ? NONE : code;
}

static void put_code(FileBytes *text, uint32_t code) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    unsigned more = (unsigned)((code >= 0x80) + (code >= 0x800) + (code >= 0x10000));
    text->at[text->count++] = (char)(leads[more] | code >> 6 * more);
    while (more--)
        text->at[text->count++] = (char)(0x80 | (code >> 6 * more & 0x3f));
}

static uint32_t line_of(const char *text, const char *at) {
    return 1 + csv_count_line_ends(text, at);
}

static bool refuse_invalid(const CsvFile *file, Context *context, uint32_t line, bool is_guess) {
    return csv_fail(file, context, line, "this is %s %s" SAVE_AS_UTF8,
                    is_guess ? "neither UTF-8 nor" : "not valid", CHARSET_NAMES[file->charset]);
}

/* Replaces the bytes, from `skipped` on, by the same text in UTF-8. */
static bool transcode(const CsvFile *file, FileBytes *bytes, size_t skipped, bool is_guess,
                      Pool *pool) {
    FileBytes text = {0};
    const unsigned char *at = (unsigned char *)bytes->at + skipped,
                        *end = (unsigned char *)bytes->at + bytes->count;
    do {
        size_t wanted = text.count + (size_t)4 * BYTES_BETWEEN_POLLS;
        if (!csv_check_size(file, pool->context, wanted) ||
            !array_reserve(pool, &text, wanted + 1) ||
            !context_work(pool->context, (uint64_t)4 * BYTES_BETWEEN_POLLS))
            return false;
        for (size_t left = BYTES_BETWEEN_POLLS; left && at < end; left--) {
            uint32_t code = take_code(&at, end, file->charset);
            text.at[text.count] = '\0';
            if (code == NONE)
                return refuse_invalid(file, pool->context, line_of(text.at, text.at + text.count),
                                      is_guess);
            put_code(&text, code);
        }
    } while (at < end);
    pool_free(pool, bytes->at);
    *bytes = text;
    return true;
}

/* DOS ends a file with Control-Z, and some programs fill up its last block with zeros. */
static void set_text(CsvFile *file, FileBytes *bytes, size_t skipped) {
    while (bytes->count > skipped &&
           (!bytes->at[bytes->count - 1] || bytes->at[bytes->count - 1] == '\x1a'))
        bytes->count--;
    bytes->at[bytes->count] = '\0';
    file->text = bytes->at + skipped;
    file->end = bytes->at + bytes->count;
}

static bool count_guesses(CsvFile *file, Context *context) {
    uint32_t line = 1;
    for (const char *at = file->text, *next; *at; at = next, line++) {
        next = csv_next_line(at);
        if (value_encoding(value_text(at, (size_t)(next - at))) != ENCODING_ASCII)
            line_tally_add(&file->guessed, line);
        if (!context_work(context, (uint64_t)(next - at)))
            return false;
    }
    return true;
}

bool csv_decode(CsvFile *file, FileBytes *bytes, Charset given, Pool *pool) {
    Context *context = pool->context;
    Charset marked = marked_charset(bytes);
    Charset known = marked ? marked : given ? given : wide_charset(bytes);
    size_t skipped = MARKS[marked].size;
    file->has_mark = skipped > 0;
    file->charset = known ? known : CHARSET_UTF8;
    if (file->charset != CHARSET_UTF8) {
        if (!transcode(file, bytes, skipped, false, pool))
            return false;
        skipped = 0;
    }
    set_text(file, bytes, skipped);
    ByteSurvey survey = {0};
    if (!survey_bytes(file->text, file->end, context, &survey))
        return false;
    if (survey.zero)
        return csv_fail(file, context, line_of(file->text, survey.zero),
                        "there is a zero byte" HINT "Save the table as CSV again");
    if (!survey.invalid)
        return true;
    if (known)
        return refuse_invalid(file, context, line_of(file->text, survey.invalid), false);
    /* In either reading, one name in its two encodings would be two names. */
    if (survey.has_utf8)
        return csv_fail(file, context, line_of(file->text, survey.invalid),
                        "this is not UTF-8, though other lines are: the file mixes UTF-8 with "
                        "another encoding" SAVE_AS_UTF8);
    file->charset = CHARSET_WINDOWS;
    if (!transcode(file, bytes, 0, true, pool))
        return false;
    set_text(file, bytes, 0);
    return count_guesses(file, context);
}
