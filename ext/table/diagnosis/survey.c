/* The first lines of the file are put together again from the cells, and each is tried as the
 * header with each separator. */
#include "table/diagnosis/survey.h"

#include "table/column_name.h"
#include "value/decimal.h"

enum { LINES_SEARCHED = 100, ROWS_SEARCHED = 100000, LINE_SIZE = 4096 };

static const char SEPARATORS[] = ",;\t|";

typedef struct {
    const Table *table;
    const Source *source;
    Survey *survey;
    Text line;
    uint32_t rows;         /* read so far, the header included */
    uint32_t inner_breaks; /* ends of lines within those rows */
    uint32_t most_names;
    bool has_cells, has_utf8, has_other_bytes;
} HeaderSearch;

/* Takes the text up to the next separator off `rest`, which becomes NULL after the last piece. */
static Value take_piece(Value *rest, char separator) {
    const char *end = rest->size ? memchr(rest->bytes, separator, rest->size) : NULL;
    Value piece = end ? value_text(rest->bytes, (size_t)(end - rest->bytes)) : *rest;
    *rest = end ? value_text(end + 1, rest->size - piece.size - 1) : value_null();
    return piece;
}

static bool line_names(Value line, char separator, const Field *field) {
    while (line.type != VALUE_NULL)
        if (column_name_fit(take_piece(&line, separator), field))
            return true;
    return false;
}

static uint32_t count_needed(const Schema *schema) {
    uint32_t count = 0;
    for (uint32_t i = 0; schema_field(schema, i); i++)
        count += schema_field(schema, i)->need == NEED_ALWAYS;
    return count;
}

/* How many fields the line names; 0 unless that would bring the table one that it lacks. */
static uint32_t count_names(const HeaderSearch *search, Value line, char separator) {
    uint32_t count = 0;
    bool gains = search->survey->form.ends_lines_with_return;
    const Table *table = search->table;
    for (const TableColumn *column = table->columns; column < table->columns_end; column++) {
        bool named = !column->field->instead_of && line_names(line, separator, column->field);
        count += named;
        gains |= named && column->source == NONE;
    }
    return gains ? count : 0;
}

/* One cell that reads "train" may well be data. But .import keeps only as many cells as the title
 * has, so under a short title there is no more to go by. */
static uint32_t names_wanted(const HeaderSearch *search, char separator) {
    uint32_t columns = search->source->column_count, needed = count_needed(search->table->schema);
    bool is_cut_short = separator == ',' && columns <= 2 && columns < needed;
    return !search->rows || is_cut_short || needed == 1 ? 1 : 2;
}

static void end_line(HeaderSearch *search) {
    Value line = value_text(text_string(&search->line), search->line.bytes.count);
    FileForm *form = &search->survey->form;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        /* With the right separator, .import made the rows right, and --skip counts those. */
        bool was_split = *separator == ',' && !form->ends_lines_with_return;
        uint32_t names = count_names(search, line, *separator);
        if (names <= search->most_names || names < names_wanted(search, *separator))
            continue;
        search->most_names = names;
        form->separator = *separator;
        form->rows_above_header = search->rows + (was_split ? 0 : search->inner_breaks);
    }
    text_reset(&search->line);
}

static bool is_near_top(const HeaderSearch *search) {
    return search->rows + search->inner_breaks < LINES_SEARCHED;
}

/* A quote that closes before the wrong separator makes .import run on into the next lines. A line
 * feed before any quote is one that the file had within a cell. */
static void add_cell(HeaderSearch *search, Value cell) {
    bool by_return = search->survey->form.ends_lines_with_return, ran_on = false;
    for (uint32_t i = 0; cell.type == VALUE_TEXT && i < cell.size && is_near_top(search); i++) {
        ran_on |= cell.bytes[i] == '"';
        if (by_return ? cell.bytes[i] == '\r' : ran_on && cell.bytes[i] == '\n') {
            end_line(search);
            search->inner_breaks++;
        } else if (search->line.bytes.count < LINE_SIZE) {
            text_add(&search->line, cell.bytes + i, 1);
        }
    }
}

static void note_contents(HeaderSearch *search, Value cell) {
    if (cell.type != VALUE_TEXT)
        return;
    Encoding encoding = value_encoding(cell);
    search->has_utf8 |= encoding == ENCODING_UTF8;
    search->has_other_bytes |= encoding == ENCODING_OTHER;
    Shown *dotted = &search->survey->dotted_number;
    while (search->survey->form.separator == ';' && !*dotted->text && cell.type != VALUE_NULL) {
        Value piece = value_trim(take_piece(&cell, ';'));
        if (piece.type == VALUE_TEXT && grouped_could_be_decimals(piece, '.'))
            *dotted = value_show(piece);
    }
}

static bool visit_row(void *visitor, const Value *cells) {
    HeaderSearch *search = visitor;
    uint64_t bytes = 0;
    for (uint32_t column = 0; column < search->source->column_count; column++) {
        add_cell(search, value_string(column ? "," : ""));
        add_cell(search, cells[column]);
        note_contents(search, cells[column]);
        search->has_cells |= search->rows && !value_is_blank(cells[column]);
        bytes += 10 + (cells[column].type == VALUE_TEXT ? cells[column].size : 0);
    }
    if (is_near_top(search))
        end_line(search);
    search->rows++;
    return context_work(search->line.pool->context, 5 * bytes) &&
           (is_near_top(search) || (search->most_names && search->rows < ROWS_SEARCHED));
}

/* .import ends each cell at its first zero byte. Without a byte-order mark, that leaves at most a
 * letter of the first name, and nothing of any other cell. */
static const char *utf16_encoding(const HeaderSearch *search) {
    const Source *source = search->source;
    const char *first = source->column_names[0];
    if (strncmp(first, "\xff\xfe", 2) == 0 || strncmp(first, "\xfe\xff", 2) == 0)
        return "UTF-16";
    bool is_blank = column_name_is_blank(first, 0);
    if (search->has_cells || (!is_blank && (strlen(first) > 1 || search->rows == 1)))
        return NULL;
    for (uint32_t column = 1; column < source->column_count; column++)
        if (!column_name_is_blank(source->column_names[column], column))
            return NULL;
    /* An opening quote hides the first letter, and is never seen to close. */
    return is_blank && search->rows > 1 ? "UTF-16BE" : "UTF-16LE";
}

/* A header in another language names no field, but its separators can be counted. */
static char separator_of_unknown_names(const Table *table, const Source *source) {
    for (const char *separator = SEPARATORS; source->column_count == 1 && *separator; separator++) {
        uint32_t count = 0;
        for (const char *at = source->column_names[0]; *at; at++)
            count += *at == *separator;
        if (count && count + 1 >= count_needed(table->schema))
            return *separator;
    }
    return '\0';
}

/* Excel's line `sep=;`. Where it names the comma, that has split the line. */
static char separator_named_in(const char *name) {
    if (strncmp(name, "sep=", 4) != 0 || !strchr(SEPARATORS, name[4]))
        return '\0';
    return (char)(name[4] ? name[4] : ',');
}

static void conclude(const HeaderSearch *search, Survey *survey) {
    const Source *source = search->source;
    FileForm *form = &survey->form;
    const char *utf16 = utf16_encoding(search);
    if (utf16) {
        /* Where commas split nothing, this is what a spreadsheet calls Unicode text. */
        *form = (FileForm){utf16, source->column_count == 1 ? '\t' : ',',
                           search->rows == 1 && strcmp(utf16, "UTF-16") == 0, 0};
        survey->found = survey->is_utf16 = true;
        return;
    }
    if (!form->separator) {
        form->separator = separator_named_in(source->column_names[0]);
        form->rows_above_header = form->separator != '\0';
    }
    if (!form->separator)
        form->separator = separator_of_unknown_names(search->table, source);
    survey->found = form->separator || form->ends_lines_with_return;
    if (!form->separator)
        form->separator = ',';
    if (search->has_other_bytes && !search->has_utf8)
        form->encoding = WINDOWS_ENCODING;
}

bool survey_header_has_lines(const Source *source) {
    for (uint32_t column = 0; !source->is_file && column < source->column_count; column++) {
        const char *end = strchr(source->column_names[column], '\r');
        if (end && end[1] && end[1] != '\n')
            return true;
    }
    return false;
}

bool survey_file(Table *table, Source *source, Survey *survey) {
    *survey = (Survey){.form.ends_lines_with_return = survey_header_has_lines(source)};
    HeaderSearch search = {table, source, survey, .line.pool = &table->scratch};
    Value *names = pool_alloc(&table->scratch, source->column_count, sizeof *names);
    if (!names)
        return false;
    for (uint32_t column = 0; column < source->column_count; column++) {
        const char *name = source->column_names[column];
        names[column] = column_name_before_numbering(name, column);
        if (names[column].type == VALUE_NULL)
            names[column] = value_string(name);
    }
    if (visit_row(&search, names))
        source->run(source, &(Pass){.visit = visit_row, .visitor = &search});
    conclude(&search, survey);
    return context_ok(table->scratch.context);
}
