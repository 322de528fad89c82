#include "read/header.h"

#include "base/text.h"

enum { NAME_SIZE = 32, TITLE_ROWS_SEARCHED = 30, COLUMNS_LISTED = 12 };

/* How well a column's name fits a field. The best fit is taken, and the others are ignored. */
typedef enum { FIT_NONE, FIT_ALIAS, FIT_WITH_ID, FIT_EXACT } Fit;

typedef struct {
    char text[NAME_SIZE];
} PlainName;

/* In lower case, and without what people put between words. Empty if it is too long for a field. */
static PlainName plain_name(Value name) {
    PlainName plain = {{0}};
    size_t size = 0;
    name = value_trim(name);
    for (uint32_t i = 0; name.type == VALUE_TEXT && i < name.size; i++) {
        uint32_t blank = value_leading_blank(value_text(name.bytes + i, name.size - i));
        i += blank ? blank - 1 : 0;
        if (blank || strchr("_-\"", name.bytes[i]))
            continue;
        if (size + 1 == NAME_SIZE)
            return (PlainName){{0}};
        plain.text[size++] = to_lower(name.bytes[i]);
    }
    return plain;
}

static Fit fit_of(Value name, const Field *field) {
    PlainName given = plain_name(name), wanted = plain_name(value_string(field->name));
    size_t size = strlen(wanted.text);
    if (strncmp(given.text, wanted.text, size) == 0) {
        if (!given.text[size])
            return FIT_EXACT;
        if (strcmp(given.text + size, "id") == 0)
            return FIT_WITH_ID;
    }
    return field->alias && strcmp(given.text, field->alias) == 0 ? FIT_ALIAS : FIT_NONE;
}

static bool is_needed(const Table *table, int field) {
    const Field *declared = schema_field(table->schema, field);
    return declared && declared->need == NEED_ALWAYS;
}

static bool is_missing(const Table *table, int field) {
    return is_needed(table, field) && !table_has(table, field);
}

static bool find_column(Table *table, const Source *source, int field) {
    const Field *declared = schema_field(table->schema, field);
    uint32_t found = NONE, rival = NONE;
    Fit best = FIT_NONE;
    for (uint32_t column = 0; declared && column < source->column_count; column++) {
        Fit fit = fit_of(value_string(source->column_names[column]), declared);
        if (fit > best) {
            best = fit;
            found = column;
            rival = NONE;
        } else if (fit == best && found != NONE) {
            rival = column;
        }
    }
    table->source_column[field] = found;
    if (found == NONE)
        return true;
    const char *name = source->column_names[found];
    table->column_name[field] = pool_copy(&table->scratch, name, strlen(name));
    if (rival == NONE)
        return table->column_name[field] != NULL;
    Value other = value_string(source->column_names[rival]);
    return table_fault(table, NO_ROW, field, other,
                       "the columns %s and %s both stand for %s. Drop or rename one, or select "
                       "one of them in a view",
                       value_show(value_string(name)).text, value_show(other).text, declared->name);
}

static bool names_missing_field(const Table *table, Value text) {
    for (int field = 0; field < FIELD_COUNT; field++)
        if (is_missing(table, field) && fit_of(text, schema_field(table->schema, field)))
            return true;
    return false;
}

/* If the text is a whole header in one cell, its separator as the shell spells it. */
static const char *separator_in(const Table *table, Value text) {
    static const char *const separators[][2] = {{";", ";"}, {"\t", "\\t"}, {"|", "|"}, {",", ","}};
    for (size_t i = 0; text.type == VALUE_TEXT && i < COUNT_OF(separators); i++) {
        for (uint32_t begin = 0, end = 0; end <= text.size; end++) {
            if (end < text.size && text.bytes[end] != separators[i][0][0])
                continue;
            if (end - begin < text.size &&
                names_missing_field(table, value_text(text.bytes + begin, end - begin)))
                return separators[i][1];
            begin = end + 1;
        }
    }
    return NULL;
}

/* The search for a header among the first rows. */
typedef struct {
    const Table *table;
    uint32_t column_count;
    uint32_t row;
    bool found;
    const char *separator;
} Search;

/* One cell that reads "train" may well be data. But .import keeps only as many cells as the title
 * has, so under a short title there is no more to go by. */
static bool look_for_header(void *visitor, const Value *cells) {
    Search *search = visitor;
    uint32_t names = 0;
    search->row++;
    for (uint32_t column = 0; column < search->column_count && !search->separator; column++) {
        search->separator = separator_in(search->table, cells[column]);
        names += names_missing_field(search->table, cells[column]);
    }
    search->found = search->separator || names >= (search->column_count > 2 ? 2U : 1U);
    return !search->found && search->row < TITLE_ROWS_SEARCHED;
}

static bool report_title(const Table *table, Value title, const Search *search) {
    return table_fault(
        table, NO_ROW, NO_FIELD, title,
        "a title (%s) was read as the header, and the names of the columns are in row %u. Drop "
        "the table and import the file again with: .mode csv, .separator \"%s\", .import --skip %u "
        "FILE %s",
        value_show(title).text, search->row, search->separator ? search->separator : ",",
        search->row, table->name.text);
}

static bool report_separator(const Table *table, Value header, const char *separator) {
    return table_fault(table, NO_ROW, NO_FIELD, header,
                       "its header was read as one column, %s, because the file's separator is "
                       "\"%s\"%s. Drop the table and import the file again with: .mode csv, "
                       ".separator \"%s\", .import FILE %s",
                       value_show(header).text, separator,
                       separator[0] == ';'    ? " (semicolon)"
                       : separator[0] == '\\' ? " (tab)"
                                              : "",
                       separator, table->name.text);
}

static bool report_encoding(const Table *table, Value header) {
    return table_fault(table, NO_ROW, NO_FIELD, header,
                       "the file is in UTF-16, which .import cannot read. Save it as UTF-8, or "
                       "convert it with: iconv -f UTF-16 -t UTF-8. Then drop the table and import "
                       "it again");
}

/* .import takes a file whose lines end in a bare carriage return for one long header. That can have
 * every column and no row, which would read as "no conflicts". NULL if no name runs over a line. */
static const char *name_with_line_end(const Source *source) {
    for (uint32_t column = 0; column < source->column_count; column++) {
        const char *end = strchr(source->column_names[column], '\r');
        if (end && end[1] && end[1] != '\n')
            return source->column_names[column];
    }
    return NULL;
}

static bool report_line_ends(const Table *table, const char *name) {
    return table_fault(table, NO_ROW, NO_FIELD, value_string(name),
                       "the whole file was read as its header, because its lines end in a "
                       "carriage return alone (%s). Convert it with: tr '\\r' '\\n'. Then drop the "
                       "table and import it again",
                       value_show(value_string(name)).text);
}

static bool is_used(const Table *table, uint32_t column) {
    for (int field = 0; field < FIELD_COUNT; field++)
        if (table->source_column[field] == column)
            return true;
    return false;
}

static void list_columns(const Source *source, Text *text) {
    for (uint32_t column = 0; column < source->column_count && column < COLUMNS_LISTED; column++)
        text_add_item(text, ", ", name_show(source->column_names[column]).text);
    if (source->column_count > COLUMNS_LISTED)
        text_add_string(text, ", ...");
}

/* Pairs the missing fields with the columns left over, in their order: a guess, shown as one. */
static void add_renames(const Table *table, const Source *source, Text *text) {
    uint32_t column = 0;
    for (int i = 0; i < FIELD_COUNT; i++) {
        /* Files tend to name the train before its times. */
        int field = i == 1 ? FIELD_TRAIN : i > 1 && i <= FIELD_TRAIN ? i - 1 : i;
        if (!is_missing(table, field))
            continue;
        while (column < source->column_count && is_used(table, column))
            column++;
        Shown name = {"your_column"};
        if (column < source->column_count)
            name = name_show(source->column_names[column++]);
        text_add_string(text, ", ");
        text_add_identifier(text, name.text, strlen(name.text));
        text_add_string(text, " AS ");
        text_add_string(text, schema_field(table->schema, field)->name);
    }
}

static void add_way_out(const Table *table, const Source *source, Text *text) {
    text_add_string(text, "Its columns are: ");
    Text columns = {.pool = text->pool};
    list_columns(source, &columns);
    text_add_string(text, text_string(&columns));
    text_add_string(text, source->sql ? ". Rename in a view and pass that as the source, for "
                                        "example: CREATE TEMP VIEW renamed AS SELECT *"
                                      : ". Rename in the query, for example: SELECT *");
    add_renames(table, source, text);
    text_add_string(text, " FROM ");
    text_add_string(text, source->sql ? name_show(source->sql).text : "...");
}

static bool report_missing(Table *table, const Source *source) {
    Text way_out = {.pool = &table->scratch}, all = {.pool = &table->scratch};
    add_way_out(table, source, &way_out);
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!is_missing(table, field))
            continue;
        const char *name = schema_field(table->schema, field)->name;
        text_add_item(&all, " and no column ", name);
        if (table->faults && !table_fault(table, NO_ROW, field, value_null(),
                                          "there is no column %s. %s", name, text_string(&way_out)))
            return false;
    }
    return table->faults ||
           table_fault(table, NO_ROW, NO_FIELD, value_null(), "there is no column %s. %s",
                       text_string(&all), text_string(&way_out));
}

static bool explain_missing(Table *table, Source *source, HeaderState *state) {
    *state = HEADER_UNUSABLE;
    Value first = value_string(source->column_names[0]);
    if (strncmp(first.bytes, "\xff\xfe", 2) == 0 || strncmp(first.bytes, "\xfe\xff", 2) == 0)
        return report_encoding(table, first);
    for (uint32_t column = 0; column < source->column_count; column++) {
        Value name = value_string(source->column_names[column]);
        const char *separator = separator_in(table, name);
        if (separator)
            return report_separator(table, name, separator);
    }
    Search search = {.table = table, .column_count = source->column_count};
    if (!source->run(source, &(Pass){.visit = look_for_header, .visitor = &search}))
        return false;
    if (search.found)
        return report_title(table, value_string(source->column_names[0]), &search);
    *state = HEADER_PARTIAL;
    return report_missing(table, source);
}

bool header_read(Table *table, Source *source, HeaderState *state) {
    *state = HEADER_COMPLETE;
    bool complete = true;
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!find_column(table, source, field))
            return false;
        complete &= !is_missing(table, field);
    }
    for (int field = FIELD_ROUTE; field < FIELD_COUNT && table_has(table, FIELD_PATH); field++)
        table->source_column[field] = NONE;
    const char *broken_name = name_with_line_end(source);
    if (broken_name) {
        *state = HEADER_UNUSABLE;
        return report_line_ends(table, broken_name);
    }
    return complete || explain_missing(table, source, state);
}

bool header_is_repeated(const Table *table, const Value *cells) {
    int matches = 0;
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!is_needed(table, field) || !table_has(table, field))
            continue;
        const Field *declared = schema_field(table->schema, field);
        Value cell = cells[table->source_column[field]];
        /* An edge from a to b is an edge. */
        if (cell.type != VALUE_TEXT || !declared->name[1] || !fit_of(cell, declared))
            return false;
        matches++;
    }
    return matches > 1;
}
