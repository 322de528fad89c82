/* Finds each field among a source's columns, and explains what went wrong if one is not there. */
#include "table/column_name.h"
#include "table/diagnosis/survey.h"
#include "table/reader.h"

enum { COLUMNS_LISTED = 12, COLUMNS_QUOTED = 3 };

static bool is_missing(const TableColumn *column) {
    return column->field->need == NEED_ALWAYS && column->source == NONE;
}

static bool report_rivals(const Table *table, const Field *field, const char *one,
                          const char *other) {
    return table_fault(table, FAULT_DOUBLED_COLUMN, NO_ROW, field, value_string(other),
                       "the columns %s and %s both stand for %s" HINT
                       "Drop or rename one, or select one of them in a view",
                       value_show(value_string(one)).text, value_show(value_string(other)).text,
                       field->name);
}

/* A column that the file has twice gets other names from .import, and would seem to be absent. */
static bool check_not_doubled(const Table *table, const Source *source, const Field *field) {
    const char *earlier = NULL;
    for (uint32_t column = 0; column < source->column_count; column++) {
        const char *name = source->column_names[column];
        if (!column_name_fit(column_name_before_numbering(name, column), field))
            continue;
        if (earlier)
            return report_rivals(table, field, earlier, name);
        earlier = name;
    }
    return true;
}

static bool find_column(Table *table, const Source *source, TableColumn *wanted) {
    const Field *field = wanted->field;
    uint32_t found = NONE, rival = NONE;
    Fit best = FIT_NONE;
    for (uint32_t column = 0; column < source->column_count; column++) {
        Fit fit = column_name_fit(value_string(source->column_names[column]), field);
        if (fit > best) {
            best = fit;
            found = column;
            rival = NONE;
        } else if (fit == best && found != NONE) {
            rival = column;
        }
    }
    wanted->source = found;
    if (found == NONE)
        return field->instead_of || check_not_doubled(table, source, field);
    const char *name = source->column_names[found];
    wanted->name = pool_copy(table->pool, name, strlen(name));
    if (rival == NONE || survey_header_has_lines(source))
        return wanted->name != NULL;
    return report_rivals(table, field, name, source->column_names[rival]);
}

bool header_takes(const Table *table, uint32_t source) {
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (column->source == source)
            return true;
    return false;
}

static void list_columns(const Source *source, uint32_t most, Text *text) {
    for (uint32_t column = 0; column < source->column_count && column < most; column++) {
        text_add_string(text, column ? ", " : "");
        text_add_string(text, name_show(source->column_names[column]).text);
    }
    if (source->column_count > most)
        text_add_string(text, ", ...");
}

void header_list_columns(const Source *source, Text *text) {
    list_columns(source, COLUMNS_LISTED, text);
}

static bool report_absent(Table *table, const Source *source, const Field *field, const char *names,
                          const char *renames) {
    Text present = {.pool = &table->scratch}, header = present;
    header_list_columns(source, &present);
    if (source->header_line)
        text_print(&header, "Its header seems to be line %u. ", source->header_line);
    else if (!source->is_file && source->column_count <= 2) /* .import drops cells beyond a title */
        text_add_string(&header, "If the file has a title above its header, import it with --skip "
                                 "and the number of the title's lines. ");
    return table_fault(
        table, FAULT_MISSING_COLUMN, NO_ROW, field, value_null(),
        "there is no column %s" HINT
        "%sIts columns are: %s. Rename yours<, or say which to take with columns = '%s'>",
        names, text_string(&header), text_string(&present), renames);
}

static bool report_missing(Table *table, const Source *source) {
    Text all = {.pool = &table->scratch}, renames = all;
    for (const TableColumn *column = table->columns; column < table->columns_end; column++) {
        if (!is_missing(column))
            continue;
        text_add_item(&all, " and no column ", column->field->name);
        text_add_item(&renames, ", ", column->field->name);
        text_add_string(&renames, " = ...");
    }
    if (!table->faults)
        return report_absent(table, source, NO_FIELD, text_string(&all), text_string(&renames));
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (is_missing(column) && !report_absent(table, source, column->field, column->field->name,
                                                 text_string(&renames)))
            return false;
    return true;
}

static const char *separator_cause(char separator) {
    switch (separator) {
    case ';':
        return "the file's separator is \";\" (semicolon)";
    case '\t':
        return "the file's separator is \"\\t\" (tab)";
    case '|':
        return "the file's separator is \"|\"";
    default:
        return "the file was imported without --csv, or each of its lines is one quoted cell";
    }
}

static void add_causes(Text *text, const Source *source, const Survey *survey) {
    const FileForm *form = &survey->form;
    if (survey->is_utf16) {
        text_add_string(text, "the file is in UTF-16, which .import cannot read");
        return;
    }
    if (form->ends_lines_with_return)
        text_add_string(text, "the file's lines end in a carriage return alone");
    if (form->rows_above_header) {
        text_add_item(text, "; ", "a title or the like stands above the header, which is line ");
        text_add_string(text, value_show(value_integer(form->rows_above_header + 1)).text);
    }
    if (form->separator != ',' || !text->bytes.count)
        text_add_item(text, "; ", separator_cause(form->separator));
    if (form->encoding)
        text_add_string(text, "; the text is not UTF-8, and may be Windows-1252 (Latin-1)");
    text_add_string(text, ". The header was read as: ");
    list_columns(source, COLUMNS_QUOTED, text);
}

static bool report_wrong_import(Table *table, const Source *source, const Survey *survey) {
    Text text = {.pool = &table->scratch};
    add_causes(&text, source, survey);
    if (*survey->dotted_number.text)
        text_print(&text,
                   ". Mind that the point in %s will be read as a decimal point: if it separates "
                   "thousands, save the file without it",
                   survey->dotted_number.text);
    advise_import(&text, source, survey->form);
    return table_fault(table, FAULT_BAD_IMPORT, NO_ROW, NO_FIELD,
                       value_string(source->column_names[0]), "%s", text_string(&text));
}

/* For a column that might be another field under a wrong name. */
static bool is_accounted_for(const Table *table, const TableColumn *stand_in) {
    const TableColumn *meant = table_column(table, stand_in->field->instead_of);
    for (const TableColumn *column = table->columns; column < table->columns_end; column++)
        if (column->is_renamed && column->source == stand_in->source)
            return true;
    return meant->source != NONE || meant->is_renamed;
}

bool header_read(Table *table, Source *source, HeaderState *state) {
    *state = HEADER_COMPLETE;
    size_t earlier_faults = table->faults ? table->faults->list.count : 0;
    bool complete = !survey_header_has_lines(source);
    for (TableColumn *column = table->columns; column < table->columns_end; column++) {
        if (!column->is_renamed && !find_column(table, source, column))
            return false;
        if (column->field->instead_of && is_accounted_for(table, column))
            column->source = NONE;
        complete &= !is_missing(column);
    }
    if (complete)
        return true;
    /* A column that is there twice is missing for that reason, and the import was right. */
    bool has_doubled = table->faults && table->faults->list.count > earlier_faults;
    Survey survey = {0};
    if (!has_doubled && !source->is_file && !survey_file(table, source, &survey))
        return false;
    *state = survey.found ? HEADER_UNUSABLE : HEADER_PARTIAL;
    return survey.found ? report_wrong_import(table, source, &survey)
                        : report_missing(table, source);
}

bool header_is_repeated(const Table *table, const Value *cells) {
    int matches = 0;
    for (const TableColumn *column = table->columns; column < table->columns_end; column++) {
        const Field *field = column->field;
        if (field->need != NEED_ALWAYS || column->source == NONE)
            continue;
        Value cell = cells[column->source];
        /* An edge from a to b is an edge. */
        if (cell.type != VALUE_TEXT || !field->name[1] || !column_name_fit(cell, field))
            return false;
        matches++;
    }
    return matches > 1;
}
