/* What SQL can ask about a CSV file: its form, what is assumed in reading it, and its cells.
 *
 *     SELECT * FROM rail_file_info(rail_file('plan.csv'));
 *     SELECT * FROM rail_file_notes(rail_file('plan.csv'));
 *     SELECT * FROM rail_file_rows(rail_file('plan.csv', 'header = 0')); */
#include "sqlite/bind/families.h"
#include "table/csv/assumptions.h"
#include "table/csv/rows.h"
#include "value/json.h"

static const Parameter ARG_FILE = {"file", PARAMETER_TABLE, .example = "rail_file('plan.csv')"};

static const void *load_file(Call *call) {
    return call_open_file(call, &ARG_FILE);
}

static bool next_info(Scan *scan) {
    return scan->index == 0;
}

static Value names_cell(Scan *scan, const CsvFile *file) {
    json_open(&scan->text, '[');
    for (uint32_t i = 0; i < file->width; i++)
        json_value(&scan->text, value_string(file->names[i]));
    json_close(&scan->text, ']');
    return json_result(&scan->text);
}

enum {
    INFO_KIND,
    INFO_ENCODING,
    INFO_SEPARATOR,
    INFO_HEADER_LINE,
    INFO_HEADINGS,
    INFO_MARK,
    INFO_LINE_END,
    INFO_TITLES
};

static Value info_cell(Scan *scan, int column) {
    const CsvFile *file = scan->input;
    const char *end = csv_line_end(file->header);
    const Value cells[] = {
        [INFO_KIND] = file->kind ? value_string(file->kind->name) : value_null(),
        [INFO_ENCODING] = value_string(CHARSET_NAMES[file->charset]),
        [INFO_SEPARATOR] = value_text(&file->separator, 1),
        [INFO_HEADER_LINE] = value_integer(file->header_line),
        [INFO_MARK] = value_integer(file->has_mark),
        [INFO_LINE_END] = value_text(end, (size_t)(csv_skip_line_end(end) - end)),
        [INFO_TITLES] = value_text(file->text, (size_t)(file->header - file->text)),
    };
    return column == INFO_HEADINGS ? names_cell(scan, file) : cells[column];
}

static const Function RAIL_FILE_INFO = {
    .name = "rail_file_info",
    .parameters = {&ARG_FILE},
    .columns =
        {
            [INFO_KIND] = {"kind", COLUMN_TEXT},
            [INFO_ENCODING] = {"encoding", COLUMN_TEXT},
            [INFO_SEPARATOR] = {"separator", COLUMN_TEXT},
            [INFO_HEADER_LINE] = {"header_line", COLUMN_INTEGER},
            [INFO_HEADINGS] = {"headings", COLUMN_TEXT},
            [INFO_MARK] = {"mark", COLUMN_INTEGER},
            [INFO_LINE_END] = {"line_end", COLUMN_TEXT},
            [INFO_TITLES] = {"titles", COLUMN_TEXT},
        },
    .first_hidden = INFO_MARK,
    .load = load_file,
    .next = next_info,
    .cell = info_cell,
};

static const void *load_notes(Call *call) {
    const CsvFile *file = load_file(call);
    CsvNotes *notes = file ? pool_zeroed(call_pool(call), 1, sizeof *notes) : NULL;
    return notes && csv_list_notes(file, file->kind, call_pool(call), notes) ? notes : NULL;
}

static bool next_note(Scan *scan) {
    return scan->index < ((const CsvNotes *)scan->input)->count;
}

static Value note_cell(Scan *scan, int column) {
    const CsvNote *note = &((const CsvNotes *)scan->input)->at[scan->index];
    const Value cells[] = {
        value_string(note->code),
        value_integer(note->lines.line),
        value_integer(note->lines.count),
        value_string(note->text),
        note->field ? value_string(note->field) : value_null(),
        note->field ? value_string(note->heading) : value_null(),
    };
    return cells[column];
}

static const Function RAIL_FILE_NOTES = {
    .name = "rail_file_notes",
    .parameters = {&ARG_FILE},
    .columns = {{"code", COLUMN_TEXT},
                {"line", COLUMN_INTEGER},
                {"lines", COLUMN_INTEGER},
                {"note", COLUMN_TEXT},
                {"field", COLUMN_TEXT},
                {"heading", COLUMN_TEXT}},
    .first_hidden = 4,
    .load = load_notes,
    .next = next_note,
    .cell = note_cell,
};

static void release_rows(Scan *scan) {
    CsvRows *rows = scan->state;
    if (rows && rows->scanner.file)
        csv_rows_end(rows);
}

static bool start_rows(Scan *scan) {
    release_rows(scan);
    return csv_rows_begin(scan->state, scan->input, scan->pool->context);
}

static bool next_row(Scan *scan) {
    return csv_rows_next(scan->state);
}

static Value row_cell(Scan *scan, int column) {
    const CsvRows *rows = scan->state;
    if (column == 0)
        return value_integer(rows->line);
    json_open(&scan->text, '[');
    for (uint32_t i = 0; i < rows->scanner.file->width; i++)
        json_value(&scan->text, rows->cells[i]);
    json_close(&scan->text, ']');
    return json_result(&scan->text);
}

static const Function RAIL_FILE_ROWS = {
    .name = "rail_file_rows",
    .parameters = {&ARG_FILE},
    .columns = {{"line", COLUMN_INTEGER}, {"cells", COLUMN_TEXT}},
    .load = load_file,
    .state_size = sizeof(CsvRows),
    .start = start_rows,
    .next = next_row,
    .cell = row_cell,
    .release = release_rows,
};

const Family FILE_FAMILY = {.functions = {&RAIL_FILE_INFO, &RAIL_FILE_NOTES, &RAIL_FILE_ROWS}};
