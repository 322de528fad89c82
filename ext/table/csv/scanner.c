#include "table/csv/scanner.h"

enum { TICKS_PER_RECORD = 20, TICKS_PER_BYTE = 2 };

void csv_scanner_begin(CsvScanner *scanner, const CsvFile *file, const char *at, uint32_t line,
                       Context *context) {
    *scanner = (CsvScanner){file,
                            at,
                            file->end,
                            line,
                            file->separator,
                            file->is_padded,
                            .pool.context = context,
                            .of_record.context = context};
    scanner->ends_cell['\0'] = scanner->ends_cell['\r'] = scanner->ends_cell['\n'] = true;
    scanner->ends_cell[(unsigned char)file->separator] = true;
}

void csv_scanner_end(CsvScanner *scanner) {
    pool_clear(&scanner->pool);
    pool_clear(&scanner->of_record);
}

uint32_t csv_count_line_ends(const char *at, const char *end) {
    uint32_t count = 0;
    while (at < end) {
        bool is_end = *at == '\n' || *at == '\r';
        count += is_end;
        at = is_end ? csv_skip_line_end(at) : at + 1;
    }
    return count;
}

static const char *skip_blanks(const char *at) {
    while (*at == ' ')
        at++;
    return at;
}

/* The quote that closes a cell whose text begins at `at`, or NULL. */
static const char *closing_quote(const char *at, const char *end, bool *has_doubled) {
    for (; at < end && (at = memchr(at, '"', (size_t)(end - at))); at += 2) {
        if (at[1] != '"')
            return at;
        *has_doubled = true;
    }
    return NULL;
}

static bool undouble_quotes(CsvScanner *scanner, Value *cell) {
    char *copy = pool_alloc(&scanner->of_record, cell->size, 1);
    size_t size = 0;
    for (uint32_t i = 0; copy && i < cell->size; i += cell->bytes[i] == '"' ? 2 : 1)
        copy[size++] = cell->bytes[i];
    *cell = value_text(copy, size);
    return copy != NULL;
}

/* Returns what follows the cell. NULL on failure, and if the quote at `open` encloses no cell. */
static const char *take_quoted(CsvScanner *scanner, const char *open, Value *cell) {
    bool has_doubled = false;
    const char *close = closing_quote(open + 1, scanner->end, &has_doubled);
    const char *after = close ? skip_blanks(close + 1) : NULL;
    if (!after || !scanner->ends_cell[(unsigned char)*after])
        return NULL;
    *cell = value_text(open + 1, (size_t)(close - open - 1));
    scanner->next_line += csv_count_line_ends(open + 1, close);
    return !has_doubled || undouble_quotes(scanner, cell) ? after : NULL;
}

static ALWAYS_INLINE const char *take_plain(const CsvScanner *scanner, const char *at,
                                            Value *cell) {
    const char *end = at;
    while (!scanner->ends_cell[(unsigned char)*end])
        end++;
    *cell = value_text(at, (size_t)(end - at));
    return end;
}

/* For a cell that begins with a blank or a quote. NULL on failure. */
static const char *take_unusual(CsvScanner *scanner, const char *at, Value *cell) {
    Context *context = scanner->pool.context;
    const char *first = skip_blanks(at);
    const char *after = *first == '"' ? take_quoted(scanner, first, cell) : NULL;
    scanner->has_padding |= first > at && (after || scanner->is_padded);
    if (after || !context_ok(context))
        return after;
    if (*at == '"' && !scanner->is_lenient) {
        csv_fail(scanner->file, context, scanner->line,
                 "a quoted cell is not closed, or text follows its closing quote" HINT
                 "A quote within a cell is written twice: \"the \"\"Owl\"\" express\"");
        return NULL;
    }
    scanner->has_stray_quote |= *first == '"';
    return take_plain(scanner, scanner->is_padded ? first : at, cell);
}

static bool make_room(CsvScanner *scanner) {
    if (scanner->cells.count < CSV_MAX_COLUMNS)
        return array_reserve(&scanner->pool, &scanner->cells, scanner->cells.count + 1);
    csv_fail(scanner->file, scanner->pool.context, scanner->line,
             "it has more than the limit of %d cells" HINT "Give each row a line of its own",
             CSV_MAX_COLUMNS);
    scanner->pool.context->failure.code = FAULT_LIMIT;
    return false;
}

bool csv_scan(CsvScanner *scanner) {
    const char *at = scanner->at, *first = at;
    if (at >= scanner->end)
        return false;
    if (scanner->of_record.blocks)
        pool_clear(&scanner->of_record);
    scanner->line = scanner->next_line++;
    scanner->cells.count = 0;
    scanner->has_padding = scanner->has_stray_quote = false;
    for (;; at++) {
        size_t count = scanner->cells.count;
        if ((count == scanner->cells.capacity || count == CSV_MAX_COLUMNS) && !make_room(scanner))
            return false;
        Value *cell = &scanner->cells.at[scanner->cells.count++];
        at = *at == '"' || *at == ' ' ? take_unusual(scanner, at, cell)
                                      : take_plain(scanner, at, cell);
        if (!at)
            return false;
        if (*at != scanner->separator)
            break;
    }
    scanner->at = csv_skip_line_end(at);
    return context_work(scanner->pool.context,
                        TICKS_PER_RECORD + TICKS_PER_BYTE * (uint64_t)(at - first));
}
