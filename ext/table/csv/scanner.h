/* Cuts text into records and cells, by RFC 4180 with any separator and any ends of lines. Blanks
 * may stand around a quoted cell, and a quote within an unquoted one is text. */
#ifndef RAIL_TABLE_CSV_SCANNER_H
#define RAIL_TABLE_CSV_SCANNER_H

#include "table/csv/file.h"

typedef struct {
    const CsvFile *file;  /* for its name */
    const char *at, *end; /* a line ends at `end` */
    uint32_t next_line;
    char separator;
    bool is_padded;
    bool is_lenient; /* a quote that does not enclose a cell is text, and no fault */

    /* Of the latest record. */
    uint32_t line;
    ARRAY(Value) cells;
    bool has_padding, has_stray_quote;

    Pool pool, of_record;
    bool ends_cell[UINT8_MAX + 1];
} CsvScanner;

/* In the file's form, from a place in its text. */
void csv_scanner_begin(CsvScanner *scanner, const CsvFile *file, const char *at, uint32_t line,
                       Context *context);
void csv_scanner_end(CsvScanner *scanner);

/* False at the end, or on failure. */
bool csv_scan(CsvScanner *scanner);

/* A text-mode write of CR LF on Windows gives CR CR LF, which is one end too. */
static inline const char *csv_skip_line_end(const char *at) {
    if (at[0] != '\r')
        return at + (at[0] == '\n');
    return at + (at[1] == '\n' ? 2 : at[1] == '\r' && at[2] == '\n' ? 3 : 1);
}

static inline const char *csv_line_end(const char *at) {
    return at + strcspn(at, "\r\n");
}

static inline const char *csv_next_line(const char *at) {
    return csv_skip_line_end(csv_line_end(at));
}

uint32_t csv_count_line_ends(const char *at, const char *end);

static inline bool csv_may_separate(char c) {
    return c && strchr(",;\t|:^~#!/", c);
}

#endif
