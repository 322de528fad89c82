#include "table/csv/rows.h"

/* So many separators in a cell's later lines are no longer those of a remark. */
enum { SEPARATORS_OF_ROWS = 3, WIDE_TABLE = 4 };

static Context *context_of(const CsvRows *rows) {
    return rows->scanner.pool.context;
}

static bool is_digits(Value cell) {
    for (uint32_t i = 0; i < cell.size; i++)
        if (!is_digit(cell.bytes[i]) && cell.bytes[i] != ':' && cell.bytes[i] != '.')
            return false;
    return cell.size > 0;
}

static bool find_unnamed(CsvRows *rows) {
    const CsvFile *file = rows->scanner.file;
    for (uint32_t i = 0; i < file->width; i++) {
        if (!value_is_blank(value_string(file->names[i])))
            rows->after_named = i + 1;
        else if (!array_push(&rows->scanner.pool, &rows->unnamed, i))
            return false;
    }
    return true;
}

/* Sorting a sheet can move its header down among the rows. */
static bool check_title(CsvRows *rows, const CsvScanner *title) {
    const CsvFile *file = title->file;
    size_t named = file->width - rows->unnamed.count, filled = 0, numbers = 0;
    for (size_t i = 0; i < title->cells.count; i++) {
        Value cell = value_trim(title->cells.at[i]);
        filled += cell.size > 0;
        numbers += named >= WIDE_TABLE ? cell.size && is_digit(cell.bytes[0]) : is_digits(cell);
    }
    if (filled)
        line_tally_add(&rows->assumed[ASSUMED_TITLE], title->line);
    if (named >= WIDE_TABLE ? filled < WIDE_TABLE || numbers < 2
                            : named < 2 || filled != named || !numbers)
        return true;
    return csv_fail(file, context_of(rows), title->line,
                    "this looks like a row of the table, but the header is in line %u" HINT
                    "Move the header up, or remove this line",
                    file->header_line);
}

/* Line by line, so that an unpaired quote hides none. */
static bool check_titles(CsvRows *rows) {
    const CsvFile *file = rows->scanner.file;
    CsvScanner title;
    csv_scanner_begin(&title, file, file->top, file->top_line, context_of(rows));
    title.is_lenient = true;
    while (title.at < file->header) {
        title.end = csv_next_line(title.at);
        if (!csv_scan(&title) || !check_title(rows, &title))
            break;
    }
    csv_scanner_end(&title);
    return context_ok(context_of(rows));
}

bool csv_rows_begin(CsvRows *rows, const CsvFile *file, Context *context) {
    *rows = (CsvRows){.assumed[ASSUMED_ENCODING] = file->guessed};
    if (file->is_header_guessed)
        line_tally_add(&rows->assumed[ASSUMED_HEADER], file->header_line);
    csv_scanner_begin(&rows->scanner, file, file->body, file->body_line, context);
    rows->scanner.is_lenient = !file->header_line;
    return find_unnamed(rows) && check_titles(rows);
}

void csv_rows_end(CsvRows *rows) {
    csv_scanner_end(&rows->scanner);
}

static bool refuse_split_cell(const CsvRows *rows, const char *fault, Value cell) {
    const CsvFile *file = rows->scanner.file;
    return csv_fail(file, context_of(rows), rows->line,
                    "it has %s, so %s is in no column" HINT
                    "Put quotes around a cell that holds %s, or name the column",
                    fault, value_show(cell).text,
                    file->separator == '\t' ? "a tab"
                                            : value_show(value_text(&file->separator, 1)).text);
}

static bool fit_to_width(CsvRows *rows) {
    CsvScanner *scanner = &rows->scanner;
    size_t width = scanner->file->width, count = scanner->cells.count;
    bool is_filled = false;
    for (size_t i = 0; i < count; i++) {
        if (value_is_blank(scanner->cells.at[i]))
            continue;
        is_filled = true;
        if (i >= width) {
            Text fault = {.pool = &scanner->of_record};
            text_print(&fault, "%u cells, and the header %u", (unsigned)count, (unsigned)width);
            return refuse_split_cell(rows, text_string(&fault), scanner->cells.at[i]);
        }
    }
    if (count < width && is_filled && scanner->file->header_line)
        line_tally_add(&rows->assumed[ASSUMED_SHORT_ROW], rows->line);
    if (count > width && is_filled && scanner->file->header_line)
        line_tally_add(&rows->assumed[ASSUMED_LONG_ROW], rows->line);
    if (!array_reserve(&scanner->pool, &scanner->cells, width))
        return false;
    while (scanner->cells.count < width)
        scanner->cells.at[scanner->cells.count++] = value_string("");
    return context_work(context_of(rows), width);
}

/* A decimal comma pushes digits into an empty column at the end, where nobody looks. */
static bool check_unnamed(CsvRows *rows) {
    const CsvFile *file = rows->scanner.file;
    if (file->separator == ',' && rows->after_named < file->width &&
        is_digits(rows->cells[rows->after_named]))
        return refuse_split_cell(rows, "a number after the last column with a name",
                                 rows->cells[rows->after_named]);
    for (size_t i = 0; i < rows->unnamed.count; i++) {
        if (!value_is_blank(rows->cells[rows->unnamed.at[i]])) {
            line_tally_add(&rows->assumed[ASSUMED_UNNAMED], rows->line);
            break;
        }
    }
    return true;
}

/* Two stray quotes make one cell of all the rows between them. */
static bool check_line_breaks(const CsvRows *rows) {
    const CsvFile *file = rows->scanner.file;
    for (size_t i = 0; i < rows->scanner.cells.count; i++) {
        Value cell = rows->scanner.cells.at[i];
        uint32_t separators = 0;
        bool is_later = false;
        for (uint32_t at = 0; at < cell.size; at++) {
            is_later |= cell.bytes[at] == '\n' || cell.bytes[at] == '\r';
            separators += is_later && cell.bytes[at] == file->separator;
        }
        if (separators >= SEPARATORS_OF_ROWS && separators + 1 >= file->width)
            return csv_fail(file, context_of(rows), rows->line,
                            "the quoted cell %s seems to hold whole rows" HINT
                            "Close its quote on this line, or take the line breaks out of it",
                            value_show(cell).text);
    }
    return true;
}

bool csv_rows_next(CsvRows *rows) {
    CsvScanner *scanner = &rows->scanner;
    if (!csv_scan(scanner))
        return false;
    rows->line = scanner->line;
    if (scanner->has_padding)
        line_tally_add(&rows->assumed[ASSUMED_PADDING], rows->line);
    if (scanner->has_stray_quote)
        line_tally_add(&rows->assumed[ASSUMED_QUOTE], rows->line);
    if ((scanner->next_line > rows->line + 1 && !check_line_breaks(rows)) ||
        (scanner->cells.count != scanner->file->width && !fit_to_width(rows)))
        return false;
    rows->cells = scanner->cells.at;
    return !rows->unnamed.count || check_unnamed(rows);
}
