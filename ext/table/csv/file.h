/* A CSV file as people save it, held in memory as UTF-8, and the form that was found for it.
 *
 *     CsvFile file = {.name = name_show(path)};
 *     CsvRows rows;
 *     if (csv_open(&file, value_string(path), &options, pool))
 *         for (csv_rows_begin(&rows, &file, pool); csv_rows_next(&rows);)
 *             use(rows.line, rows.cells); */
#ifndef RAIL_TABLE_CSV_FILE_H
#define RAIL_TABLE_CSV_FILE_H

#include "table/schema.h"

/* As many as a spreadsheet has. */
enum { CSV_MAX_COLUMNS = 16384 };

enum { CSV_MAX_SIZE = 2000000000 };

typedef enum {
    CHARSET_UNKNOWN,
    CHARSET_UTF32LE, /* first, since its mark begins like that of UTF-16 */
    CHARSET_UTF32BE,
    CHARSET_UTF8,
    CHARSET_UTF16LE,
    CHARSET_UTF16BE,
    CHARSET_WINDOWS,
    CHARSET_COUNT
} Charset;

extern const char *const CHARSET_NAMES[CHARSET_COUNT];

/* What the user has said. The rest is found out. */
typedef struct {
    const Schema *(*kind_at)(size_t place); /* the kinds of table, and then NULL */
    Charset charset;
    char separator;
    bool has_header_line;
    uint32_t header_line; /* 0 if the file has no header */
} CsvOptions;

/* How often something was assumed, and in which line first. */
typedef struct {
    uint32_t line, count;
} LineTally;

static inline void line_tally_add(LineTally *tally, uint32_t line) {
    tally->line = tally->count++ ? tally->line : line;
}

typedef struct {
    Shown name;
    const char *text, *end; /* without a mark, and with no zero but the one at `end` */
    Charset charset;
    bool has_mark;
    LineTally guessed; /* the lines whose letters rest on a guess of the charset */

    char separator;
    bool is_padded;                  /* blanks after a separator are no part of the next cell */
    const char *top, *header, *body; /* past a line sep=; the header; the first row */
    uint32_t top_line, header_line, body_line;
    bool is_header_guessed; /* it was found by its shape, and not by its names */
    const char **names;     /* without a header: c1, c2... */
    uint32_t width;
    const Schema *kind; /* that the names come closest to, or NULL */
} CsvFile;

/* `content` is a path as text, or the bytes as a blob. The file has its name, and is zeroed
 * otherwise. Faults in the rows are found only as those are read. */
bool csv_open(CsvFile *file, Value content, const CsvOptions *options, Pool *pool);

/* Fails, naming the file and the line, unless that is 0. */
bool csv_fail(const CsvFile *file, Context *context, uint32_t line, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Takes one option, such as 'header = 3'. */
bool csv_take_option(CsvFile *file, CsvOptions *options, Value option, Context *context);

#endif
